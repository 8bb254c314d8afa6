# Prints the median seconds of a warm ARFIMA(1,d,0) fit to the second column of a CSV file.
x <- read.csv(commandArgs(trailingOnly = TRUE)[1])[[2]]
fit <- function() suppressWarnings(fracdiff::fracdiff(x, nar = 1))
invisible(fit())
seconds <- replicate(15, system.time(for (i in 1:10) fit())[["elapsed"]] / 10)
cat(median(seconds), "\n")
