using MathNet.Numerics.LinearAlgebra;

namespace Lmn;

/// <summary>A stationary model with known parameters: fitted, loaded from a file or written by hand.</summary>
public sealed class Model : IEquatable<Model>
{
    private readonly TimeOrigin? origin;
    private readonly Lazy<bool> sufficient;

    /// <summary>A model with the given parameters, which are checked and copied.</summary>
    /// <exception cref="LmnException">A list has the wrong length, a value is out of range, or the model is not stationary.</exception>
    public Model(ModelParameters parameters)
        : this(Core.ModelModule.create(Guard.NotNull(parameters).ToCore()).OrThrow(), parameters.Origin)
    {
    }

    internal Model(Core.Model inner, TimeOrigin? origin) =>
        (Inner, this.origin, sufficient) = (inner, origin, new(() => inner.MeetsSufficientCondition));

    /// <summary>The most missing cells that are handled exactly.</summary>
    public static int MaxMissingCells => Core.Limits.MissingCells;

    /// <summary>The values that define it.</summary>
    public ModelParameters Parameters => field ??= ModelParameters.Of(Inner.Parameters) with { Origin = origin };

    /// <summary>The names of the nodes.</summary>
    public IReadOnlyList<string> Nodes => Parameters.Nodes;

    /// <summary>A row for each parameter, with the standard errors recorded when it was fitted.</summary>
    public IReadOnlyList<Coefficient> Coefficients => field ??= Coefficient.Of(Table);

    /// <summary>Of the companion matrix. The model is stationary exactly when this is below 1.</summary>
    public double SpectralRadius => Inner.SpectralRadius;

    /// <summary>Whether the paper's condition holds, which is sufficient for stationarity and not necessary.</summary>
    public bool MeetsSufficientCondition => sufficient.Value;

    /// <summary>What is done with missing cells in the data that this model is given.</summary>
    public MissingCells Missing { get; internal init; }

    internal Core.Model Inner { get; }

    internal FitRecord? Record { get; init; }

    /// <summary>The origin, if any effect depends on it.</summary>
    private TimeOrigin? Clock => Inner.Parameters.Effects.All(effect => effect.Term.IsRegressor) ? null : origin;

    private IEnumerable<Core.Coefficient> Table => Record?.Annotate(Core.CoefficientModule.table(Inner)) ?? Core.CoefficientModule.table(Inner);

    /// <summary>Reads a model file.</summary>
    /// <exception cref="LmnException">The file cannot be read, is malformed or of a newer format, or its model is not stationary.</exception>
    public static Model Load(string path) => InputFile.LoadText(path, Parse);

    /// <summary>Reads the text of a model file.</summary>
    public static Model Parse(string json) => ModelReader.Read(JsonField.Parse(json, ErrorKind.Model));

    /// <summary>The text of its model file, with the record of its fit if it has one.</summary>
    public string ToJson() => Json.Format(ModelWriter.Members(this));

    /// <summary>Saves its model file. A failure leaves any earlier file as it was.</summary>
    public void Save(string path) => AtomicFile.WriteText(path, writer => writer.WriteLine(ToJson()));

    /// <summary>The same model, with another treatment of missing cells.</summary>
    public Model WithMissing(MissingCells missing) => new(Inner, origin) { Missing = missing, Record = Record };

    /// <summary>The log-likelihood of a panel's observed cells, after the model's transform and differencing.</summary>
    public double LogLikelihood(Panel panel, LikelihoodOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        options ??= new();
        return Core.Likelihood.evaluate(
            options.Method.ToCore(), options.Engine.ToCore(options.SplineTolerance), Inner, Bind(panel, options.Regressors)).OrThrow();
    }

    /// <summary>Forecasts the rows that follow a panel, in the data's own units.</summary>
    public Forecast Forecast(Panel panel, int horizon, ForecastOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        options ??= new();
        var data = Bind(panel, options.Regressors);
        var future = options.FutureRegressors ?? options.Regressors ?? Regressors.None;
        var values = future.Names.Count > 0 ? future.At(panel.Time.Continue(horizon), panel.Nodes, options.FutureRegressors is not null) : new([]);
        var forecast = Core.ForecastModule.run(new(horizon, options.Level, options.Method.ToCore(), values), Inner, data).OrThrow();
        return new(forecast, panel.Time.Continue(horizon), Parameters.Transform);
    }

    /// <summary>Fills a panel's missing cells with their conditional means, and gives their standard deviations.</summary>
    public Imputation Impute(Panel panel, Regressors? regressors = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        var result = Core.ImputationModule.run(Inner, WithMissing(MissingCells.Exact).Bind(panel, regressors)).OrThrow();
        return new(new(Nodes, result.Values, panel.Time), new(Nodes, result.StandardDeviation, panel.Time));
    }

    /// <summary>Holds the model against a panel with nothing estimated, for its residuals, checks and report.</summary>
    public FitResult Apply(Panel panel, Regressors? regressors = null)
    {
        ArgumentNullException.ThrowIfNull(panel);
        var fit = Core.FitModule.ofModel((Record?.Method ?? default).ToCore(), Inner, Bind(panel, regressors)).OrThrow();
        return new(Record?.Restore(fit) ?? fit, this, panel.Select(Nodes), regressors ?? Regressors.None, TimeSpan.Zero);
    }

    /// <summary>An exact draw with no burn-in, in the data's own units. The same seed gives the same draw.</summary>
    /// <remarks>Its times run from 1, or from the model's origin if it has a trend, seasons or shifts.</remarks>
    /// <param name="length">The number of rows.</param>
    /// <param name="seed">Any whole number.</param>
    /// <param name="options">Regressors, or a burn-in for an approximate draw.</param>
    public Panel Simulate(int length, int seed, SimulationOptions? options = null)
    {
        var values = (options?.Regressors ?? Regressors.None).First(length, Nodes);
        var draw = Core.Simulation.runGiven(values, options?.BurnIn.ToOption(), length, seed, Inner).OrThrow();
        return new(draw, Clock is var (label, step) ? Timeline.Starting(label, step, length) : Timeline.Counting(length), []);
    }

    /// <summary>Γ(lag) = Cov(X[t + lag], X[t]) of the stationary process, for a lag of either sign.</summary>
    public Matrix<double> Autocovariance(int lag) => Core.ModelModule.autocovariance(lag, Inner).OrThrow();

    /// <summary>Γ(0) to Γ(maxLag).</summary>
    public IReadOnlyList<Matrix<double>> Autocovariances(int maxLag) => [.. Core.ModelModule.autocovariances(maxLag, Inner).OrThrow()];

    /// <summary>Ψ(0) to Ψ(horizon). Ψ(h)[i, l] is the response of node i, h steps after a unit innovation at node l.</summary>
    public IReadOnlyList<Matrix<double>> ImpulseResponses(int horizon) => [.. Core.ModelModule.impulseResponses(horizon, Inner).OrThrow()];

    /// <summary>The autoregressive matrices. Row i holds the effect of each node's past on node i.</summary>
    public IReadOnlyList<Matrix<double>> LagMatrices() => [.. Core.ModelModule.lagMatrices(Inner)];

    /// <summary>Σ, as a full matrix.</summary>
    public Matrix<double> NoiseCovariance() => Core.ModelModule.noiseCovariance(Inner);

    /// <summary>Whether it has the same <see cref="Parameters"/>. The record of a fit and the treatment of missing cells do not count.</summary>
    public bool Equals(Model? other) => Parameters == other?.Parameters;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as Model);

    /// <inheritdoc/>
    public override int GetHashCode() => Parameters.GetHashCode();

    /// <summary>The model's order and its table of parameters.</summary>
    public override string ToString() =>
        $"{Core.SpecModule.ofModel(Inner)} on {Wording.Count(Nodes.Count, "node")}\n\n{Core.CoefficientModule.format(Table.ToFSharp())}";

    private Core.Panel Bind(Panel panel, Regressors? regressors)
    {
        if (regressors?.Names.Except(Parameters.Effects.Select(effect => effect.Name ?? "")).ToList() is [_, ..] unknown)
        {
            throw new LmnException(ErrorKind.Data, $"The model has no regressor {Wording.List(unknown)}.", "Give the ones that it was fitted with.");
        }

        var data = (regressors ?? Regressors.None).AttachTo(panel, StartOf(panel.Time));
        return Missing == MissingCells.Interpolate ? Core.PanelModule.interpolate(data).OrThrow() : data;
    }

    private int StartOf(Timeline time) => Clock is not var (label, step)
        ? 0
        : time.StepsFrom(label, step) ?? throw new LmnException(
            ErrorKind.Data,
            $"The model's trend, seasons or shifts count from {Wording.Quote(label)} ({step}), and the data's times ({time}) cannot be placed against that.",
            "Use data on the same calendar. On an irregular one, it must include that first row.");
}
