namespace Lmn;

/// <summary>Coefficients of one kind that a fit shrank together.</summary>
public sealed record Pool
{
    internal Pool(string name, IEnumerable<Coefficient> centres, double spread, double effectiveParameters) =>
        (Name, Centres, Spread, EffectiveParameters) = (name, new ValueList<Coefficient>(centres), spread, effectiveParameters);

    /// <summary>Such as alpha1, beta1.1, d or link.</summary>
    public string Name { get; }

    /// <summary>What they were shrunk towards: one centre, or one for each group. Links have none, since theirs is 0.</summary>
    public IReadOnlyList<Coefficient> Centres { get; }

    /// <summary>The estimated standard deviation of the true coefficients about their centre. That of links is for nodes of equal size.</summary>
    public double Spread { get; }

    /// <summary>How many free coefficients they are worth, with their centres.</summary>
    public double EffectiveParameters { get; }

    internal static Pool Of(Core.Pool pool, (double Low, double High) range) =>
        new(pool.Name, Coefficient.Of(pool.Centres, [], range, new Dictionary<string, double>()), pool.Spread, pool.EffectiveParameters);

    internal static Pool Read(JsonField pool)
    {
        string name = pool["name"].Text;
        var centres = (pool.Find("centres")?.Items ?? []).Select(centre => new Coefficient(
            centre["role"].Choice<CoefficientRole>(), name, centre.Find("group")?.Text, centre["value"].Number, centre.Find("standardError")?.Number, false));
        return new(name, centres, pool["spread"].Number, pool["effectiveParameters"].Number);
    }

    internal Members Members() => new()
    {
        { "name", Name },
        {
            "centres", Centres.Select(centre => new Members
            {
                { "role", centre.Role }, { "group", centre.Node, centre.Node is not null }, { "value", centre.Estimate }, { "standardError", centre.StandardError },
            })
        },
        { "spread", Spread },
        { "effectiveParameters", EffectiveParameters },
    };

    internal Core.Pool ToCore() => Core.PoolModule.create(Name, Centres.Select(centre => centre.ToCore()).ToFSharp(), Spread, EffectiveParameters);
}
