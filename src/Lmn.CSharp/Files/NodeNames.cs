namespace Lmn;

/// <summary>Finds names among those of another file, which may have composed their accents, padded them with zeros or added ".0".</summary>
internal sealed class NodeNames(IEnumerable<string> names)
{
    private readonly ILookup<string, string> byKey = names.Distinct().ToLookup(Key);

    /// <summary>The name itself if it is there, or else its one respelling.</summary>
    public string? Find(string name) => byKey[Key(name)].ToArray() switch
    {
        [var only] => only,
        var several => several.Contains(name) ? name : null,
    };

    /// <summary>The respelling of each name that has one, unless another of the names could claim it too.</summary>
    public Dictionary<string, string> Respell(IEnumerable<string> others) => others.Distinct()
        .GroupBy(Find)
        .Where(claims => claims.Key is not null && claims.Count() == 1 && claims.First() != claims.Key)
        .ToDictionary(claims => claims.First(), claims => claims.Key!);

    private static string Key(string name)
    {
        name = UserText.Name(name);
        var digits = name.Contains('.') && name.AsSpan().TrimEnd('0') is [.. var whole, '.'] ? whole : name;
        return digits.IsEmpty || digits.ContainsAnyExceptInRange('0', '9') ? name : $"0{digits.TrimStart('0')}";
    }
}
