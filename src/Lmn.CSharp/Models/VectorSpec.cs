namespace Lmn;

/// <summary>A model with free autoregressive matrices, and no graph.</summary>
public abstract record VectorSpec : ModelSpec
{
    private protected VectorSpec()
    {
    }

    private protected VectorSpec(ModelSpec other)
        : base(other) => Lags = other is NetworkSpec network ? network.Stages.Count : ((VectorSpec)other).Lags;

    /// <summary>The number of lags.</summary>
    public int Lags { get; init; }

    private protected override Core.Spec Preset() => Family == Family.Fivar ? Core.SpecModule.fivar(Lags) : Core.SpecModule.varfi(Lags);
}

/// <summary>A vector autoregression, fractionally integrated: A(L) D(L) X = ε.</summary>
public sealed record Fivar : VectorSpec
{
    /// <summary>The model with this many lags.</summary>
    public Fivar(int lags = 1) => (Lags, Variance) = (lags, VarianceForm.Full);

    internal Fivar(ModelSpec other)
        : base(other)
    {
    }

    /// <inheritdoc/>
    public override Family Family => Family.Fivar;
}

/// <summary>A vector autoregression driven by fractional noise: D(L) A(L) X = ε.</summary>
public sealed record Varfi : VectorSpec
{
    /// <summary>The model with this many lags.</summary>
    public Varfi(int lags = 1) => (Lags, Variance) = (lags, VarianceForm.Full);

    internal Varfi(ModelSpec other)
        : base(other)
    {
    }

    /// <inheritdoc/>
    public override Family Family => Family.Varfi;
}
