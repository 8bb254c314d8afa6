"""Fits statsmodels' VARMAX(1) with diagonal errors to a CSV file, less its column means."""
import sys
import warnings

import pandas
from statsmodels.tsa.statespace.varmax import VARMAX

warnings.simplefilter("ignore")
data = pandas.read_csv(sys.argv[1], index_col=0).to_numpy()
fit = VARMAX(data - data.mean(axis=0), order=(1, 0), trend="n", error_cov_type="diagonal").fit(disp=False)
print(fit.llf)
