using System.Collections;
using System.Globalization;

namespace Lmn.Cli;

/// <summary>The command's words for the library's remedies: what to type.</summary>
internal sealed class FlagVocabulary : Vocabulary
{
    public override string Words(Remedy remedy) => remedy switch
    {
        { Value: null } => Flag(remedy.Kind),
        { Kind: RemedyKind.RowsFrom } => $"{Flag(remedy.Kind)} {Typed(remedy.Value)}..",
        _ => $"{Flag(remedy.Kind)} {Typed(remedy.Value)}",
    };

    public override string Alternative(Remedy remedy) => Typed(remedy.Value);

    private static string Typed(object? value) => value switch
    {
        bool flag => flag ? "yes" : "no",
        Enum member => member.Word(),
        IEnumerable items and not string => string.Join(',', items.Cast<object>().Select(Typed)),
        _ => string.Create(CultureInfo.InvariantCulture, $"{value}"),
    };

    private static string Flag(RemedyKind kind) => kind switch
    {
        RemedyKind.ChooseNodes => "--columns",
        RemedyKind.ChooseRows => "--rows",
        RemedyKind.RowsFrom => "--rows",
        RemedyKind.MarkMissing => "--na",
        RemedyKind.Interpolate => "--missing interpolate",
        RemedyKind.Graph => "--graph",
        RemedyKind.CompleteGraph => "--graph complete",
        RemedyKind.ChooseStages => "--stages",
        RemedyKind.Stages => "--stages",
        RemedyKind.Lags => "--lags",
        RemedyKind.Fignar => "--model fignar",
        RemedyKind.IndividualAlpha => "--alpha individual",
        RemedyKind.IndividualD => "--d individual",
        RemedyKind.GlobalD => "--d global",
        RemedyKind.IndividualVariance => "--variance individual",
        RemedyKind.FullVariance => "--variance full",
        RemedyKind.ExactLikelihood => "--method exact",
        RemedyKind.ConditionalLikelihood => "--method conditional",
        RemedyKind.Maximise => "--maximise",
        RemedyKind.FastEngine => "--engine fast",
        RemedyKind.SampleMean => "--mean sample",
        RemedyKind.EstimatedMean => "--mean estimated",
        RemedyKind.GeneralisedRegression => "--regression gls",
        RemedyKind.ChooseTransform => "--transform",
        RemedyKind.SqrtTransform => "--transform sqrt",
        RemedyKind.LogTransform => "--transform log",
        RemedyKind.Difference => "--difference",
        RemedyKind.Trend => "--trend",
        RemedyKind.Season => "--season",
        RemedyKind.LevelShifts => "--level-shifts",
        RemedyKind.Regressors => "--regressors",
        RemedyKind.FutureRegressors => "--future",
        RemedyKind.Fix => "--fix",
        RemedyKind.Start => "--start",
        RemedyKind.StandardErrors => "--standard-errors",
        RemedyKind.MaxIterations => "--max-iterations",
        RemedyKind.ExactForecast => "ef",
        RemedyKind.RecursiveForecast => "rf",
        RemedyKind.BurnIn => "--burn-in",
        RemedyKind.Origins => "--origins",
        RemedyKind.Lambda => "lmn graph --lambda",
        RemedyKind.Separator => "--separator",
        RemedyKind.DecimalMark => "--decimal",
        RemedyKind.Encoding => "--encoding",
        RemedyKind.Sheet => "--sheet",
        RemedyKind.Skip => "--skip",
        RemedyKind.Header => "--header",
        RemedyKind.Time => "--time",
        RemedyKind.TimeFormat => "--time-format",
        RemedyKind.TimeZone => "--time-zone",
        RemedyKind.TimeAcross => "--time-across",
        RemedyKind.DateOrder => "--date-order",
        RemedyKind.Columns => "--columns",
        RemedyKind.Rows => "--rows",
        RemedyKind.NodeColumn => "--node-column",
        RemedyKind.ValueColumn => "--value-column",
        RemedyKind.Directed => "--directed",
        RemedyKind.EdgeValues => "--edge-values",
        RemedyKind.ReportNodes => "--nodes",
        RemedyKind.StudyData => "--data",
        RemedyKind.RunStudy => "'lmn study --out'",
        RemedyKind.CopyStudy => "lmn study merge OLD --out NEW",
        RemedyKind.WideRange => "--d-range=-1,0.5",
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };
}
