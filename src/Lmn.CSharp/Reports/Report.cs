namespace Lmn;

/// <summary>
/// A result as one HTML page that works offline, with no scripts and no outside requests.
/// A part that cannot be computed is replaced by the reason.
/// </summary>
public sealed class Report
{
    private readonly string html;

    private Report(HtmlPage page) => (html, Title, Plots, Omissions) = (page.ToHtml(), page.Title, [.. page.Plots], [.. page.Omissions]);

    /// <summary>The page's heading.</summary>
    public string Title { get; }

    /// <summary>The page's plots, in order.</summary>
    public IReadOnlyList<Plot> Plots { get; }

    /// <summary>Each part that could not be computed, with the reason. The page says the same.</summary>
    public IReadOnlyList<string> Omissions { get; }

    /// <summary>A fit's warnings, network, forecasts, estimates, autocorrelations and residual checks.</summary>
    /// <param name="fit">A fit, or a model applied to data.</param>
    /// <param name="options">The horizon, the nodes' coordinates and so on.</param>
    /// <exception cref="LmnException">An option is out of range, or does not match the model's nodes.</exception>
    public static Report Of(FitResult fit, ReportOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(fit);
        return new(new FitPage(fit, options ?? new()).Build());
    }

    /// <summary>A selection's ranking, and the estimates of its winner.</summary>
    public static Report Of(Selection selection)
    {
        ArgumentNullException.ThrowIfNull(selection);
        return new(SelectionPage.Build(selection));
    }

    /// <summary>A backtest's errors and coverage: overall, by horizon and by node.</summary>
    public static Report Of(Backtest backtest)
    {
        ArgumentNullException.ThrowIfNull(backtest);
        return new(BacktestPage.Build(backtest));
    }

    /// <summary>A study's figures beside the paper's, and boxplots of its estimates or forecast errors.</summary>
    public static Report Of(StudyResult study)
    {
        ArgumentNullException.ThrowIfNull(study);
        return new(StudyPage.Build(study));
    }

    /// <summary>The whole page. The same result gives the same text.</summary>
    public string ToHtml() => html;

    /// <summary>Saves the page. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, writer => writer.Write(html));

    /// <inheritdoc cref="Title"/>
    public override string ToString() => Title;
}
