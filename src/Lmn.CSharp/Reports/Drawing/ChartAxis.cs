using OxyPlot;
using OxyPlot.Axes;

namespace Lmn;

/// <summary>An axis in the house style, whose labels keep clear of each other.</summary>
internal sealed class ChartAxis : LinearAxis
{
    private (int Anchor, IReadOnlyList<string> Labels)? steps;

    public ChartAxis(AxisPosition position)
    {
        (Position, LabelFormatter, MinimumPadding, MaximumPadding) = (position, Lettering.Tick, 0.04, 0.04);
        (TicklineColor, MajorGridlineColor, ExtraGridlineColor, TitleColor) = (Palette.Rule, Palette.Grid, Palette.Rule, Palette.Muted);
        (MajorTickSize, MinorTickSize, AxisTickToLabelDistance, AxisTitleDistance) = (IsHorizontal() ? 4 : 0, 0, 4, 6);
        (IntervalLength, MajorGridlineStyle) = IsHorizontal() ? (38, LineStyle.None) : (26, LineStyle.Solid);
    }

    /// <summary>Labels 0, 1 and so on with as many of these as fit, evenly spaced about one of them.</summary>
    public void Label(IReadOnlyList<string> labels, int anchor = 0)
    {
        (steps, Minimum, Maximum) = ((anchor, labels), -0.5, labels.Count - 0.5);
        LabelFormatter = value => labels[Math.Clamp((int)Math.Round(value), 0, labels.Count - 1)];
    }

    /// <summary>Draws a reference line at each of these, and keeps them in view.</summary>
    public void Mark(params double[] values) => ExtraGridlines = values;

    public override void GetTickValues(out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues)
    {
        base.GetTickValues(out var ticks, out _, out _);
        if (IsHorizontal())
        {
            var (anchor, all) = steps is var (at, labels) ? (at, [.. labels.Select((_, i) => (double)i)]) : (Math.Max(0, ticks.IndexOf(0)), ticks);
            double half = all.Select(tick => Lettering.Width(LabelFormatter(tick), TextStyle.Small) / 2).DefaultIfEmpty().Max();
            double gap = all.Count > 1 ? Math.Abs(Transform(all[1]) - Transform(all[0])) : 0;
            int every = gap > 0 ? (int)Math.Ceiling(((2 * half) + 10) / gap) : 1;
            bool Inside(double tick) => Transform(tick) - half >= ScreenMin.X - 22 && Transform(tick) + half <= ScreenMax.X + 12;
            ticks = [.. all.Where((tick, i) => (i - anchor) % every == 0 && Inside(tick))];
        }

        (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }

    protected override double CalculateActualMinimum() => WithMarks(base.CalculateActualMinimum);

    protected override double CalculateActualMaximum() => WithMarks(base.CalculateActualMaximum);

    private double WithMarks(Func<double> limit)
    {
        Array.ForEach(ExtraGridlines ?? [], Include);
        return limit();
    }
}
