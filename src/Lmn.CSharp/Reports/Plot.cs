using System.Xml.Linq;
using OxyPlot;

namespace Lmn;

/// <summary>A finished picture, made by <see cref="Plots"/>.</summary>
public sealed class Plot
{
    internal const double FullWidth = 1000, HalfWidth = 488;

    private readonly XElement svg;

    /// <summary>Draws the title, the legend, and below them a body of the given size.</summary>
    internal Plot(string title, string caption, IEnumerable<LegendKey> keys, OxySize size, Action<Canvas, OxyRect> draw)
    {
        (Title, Caption, IsWide) = (title, caption, size.Width > HalfWidth);
        var canvas = new Canvas();
        canvas.Text(new(2, 13), title, new(15, Bold: true), size.Width - 4);
        var body = new OxyRect(0, Legend.Draw(canvas, keys, 27, size.Width) + 8, size.Width, Math.Ceiling(size.Height));
        draw(canvas, body);
        svg = Canvas.Element(
            "svg",
            ("width", body.Right),
            ("height", body.Bottom),
            ("viewBox", FormattableString.Invariant($"0 0 {body.Right} {body.Bottom}")),
            ("font-family", Lettering.Font),
            ("font-size", TextStyle.Small),
            ("stroke-linejoin", "round"),
            ("role", "img"),
            ("aria-label", Lettering.Clean(title)));
        svg.Add(
            new XElement(Canvas.Svg + "desc", Lettering.Clean(caption)),
            Canvas.Element("rect", ("width", "100%"), ("height", "100%"), ("fill", OxyColors.White)),
            canvas.Elements);
    }

    /// <summary>What it shows, in a few words. The picture carries it too.</summary>
    public string Title { get; }

    /// <summary>How to read it, and anything that it leaves out.</summary>
    public string Caption { get; }

    internal bool IsWide { get; }

    /// <summary>An SVG document with the title and legend, which can also be put straight into HTML.</summary>
    public string ToSvg() => svg.ToString(SaveOptions.DisableFormatting);

    /// <summary>Saves the SVG. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, writer => writer.WriteLine(ToSvg()));

    /// <inheritdoc cref="Title"/>
    public override string ToString() => Title;

    /// <summary>Charts in even rows of at most so many columns.</summary>
    internal static Plot Grid(
        string title, string caption, IEnumerable<LegendKey> keys, IReadOnlyList<Chart> charts, int columns, double height, double width = FullWidth)
    {
        int rows = (charts.Count + columns - 1) / columns;
        columns = (charts.Count + rows - 1) / rows;
        return new(title, caption, keys, new(width, rows * height), (canvas, body) =>
        {
            foreach (var (i, chart) in charts.Index())
            {
                chart.Draw(canvas, new(i % columns * width / columns, body.Top + (i / columns * height), width / columns, height));
            }
        });
    }

    internal XElement ToElement() => new(svg);
}
