using System.Text.RegularExpressions;
using Microsoft.FSharp.Core;

namespace Lmn;

/// <summary>The core words its remedies for F# callers. All its text passes through here on the way to anyone else.</summary>
internal static class CoreText
{
    public static string Reword(string text) => Reword(text, remedy => ToRemedy(remedy).ToString());

    public static IReadOnlyList<string> Reword(IEnumerable<string> texts) => [.. texts.Select(Reword)];

    public static Advice Fix(Core.LmnError error) => new(Reword(error.Fix), error.Remedies.Select(ToRemedy));

    /// <summary>Whether some saved text is this text of the core's, with its remedies in the words of any surface.</summary>
    public static bool SaysTheSame(string text, string saved)
    {
        var around = Reword(text, _ => "\0").Split('\0').Select(Regex.Escape);
        return Regex.IsMatch(saved, $"^{string.Join(".{1,80}", around)}$");
    }

    // By name, since a released enum cannot be reordered to follow the core's cases.
    public static Remedy ToRemedy(Core.Remedy remedy) => new(
        Enum.Parse<RemedyKind>(typeof(Core.Remedy.Tags).GetFields().First(tag => remedy.Tag.Equals(tag.GetRawConstantValue())).Name),
        remedy switch
        {
            Core.Remedy.RowsFrom from => from.row,
            Core.Remedy.Stages order => new ValueList<int>(order.stages),
            Core.Remedy.Lags order => order.lags,
            _ => null,
        });

    // Most text has no remedy, and is spared the start-up cost of a regular expression.
    private static string Reword(string text, Func<Core.Remedy, string> words) =>
        text.Contains('`') ? Core.RemedyModule.reword(FuncConvert.FromFunc(words), text) : text;
}
