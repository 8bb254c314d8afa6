namespace Lmn;

/// <summary>
/// How one surface words remedies for its users. Like a UI culture, it flows with the calls and into parallel loops. Text is
/// worded when a result is made, and never cached on first use, when another vocabulary might be in force.
/// </summary>
internal abstract class Vocabulary
{
    private static readonly AsyncLocal<Vocabulary?> Installed = new();

    public static Vocabulary Current => Installed.Value ?? MemberVocabulary.Instance;

    /// <summary>Saved text in the current words. Only the library's can be read back: another surface's stay as they were saved.</summary>
    public static string FromFile(string text) => Installed.Value is { } words ? MemberVocabulary.Instance.Translate(text, words) : text;

    public abstract string Words(Remedy remedy);

    /// <summary>A further value of a setting that has just been named.</summary>
    public abstract string Alternative(Remedy remedy);

    /// <summary>Makes these the current words, until the result is disposed.</summary>
    public IDisposable Install()
    {
        var scope = new Scope(Installed.Value);
        Installed.Value = this;
        return scope;
    }

    private sealed class Scope(Vocabulary? outer) : IDisposable
    {
        public void Dispose() => Installed.Value = outer;
    }
}
