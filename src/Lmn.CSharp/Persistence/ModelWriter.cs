namespace Lmn;

/// <summary>Writes the model file. Members at their default are left out.</summary>
internal static class ModelWriter
{
    public const int Format = 1;

    public static Members Members(Model model)
    {
        var (values, effects) = (model.Parameters, model.Inner.Parameters.Effects);
        bool network = values.Family.ToCore().IsNetwork;
        var file = new Members { { "format", Format }, { "model", values.Family }, { "nodes", values.Nodes } };
        file.AddIf(network, "edges", values.Graph.Edges.Select(Edge));
        file.AddIf(values.Graph.IsDirected, "directed", true);
        file.AddIf(network, "alpha", values.Alpha);
        file.AddIf(network, "beta", values.Beta);
        file.AddIf(!network, "ar", values.Ar);
        file.AddIf(values.D.Count > 0, "d", values.D);
        file.AddIf(values.Covariance is null, "variance", values.Variance);
        file.AddIf(values.Covariance is not null, "covariance", values.Covariance);
        file.Add("mean", values.Mean);
        file.AddIf(values.Transform != Transform.Identity, "transform", values.Transform);
        file.AddIf(values.Differenced, "differenced", true);
        file.AddIf(!effects.IsEmpty, "effects", effects.Select(Effect));
        if (model.Origin is var (time, step))
        {
            file.Add("origin", new Members { { "time", time }, { "unit", step.Unit }, { "size", step.Size } });
        }

        file.AddIf(model.Missing != MissingCells.Exact, "missing", model.Missing);
        file.AddIf(model.Record is not null, "fit", model.Record?.Members());
        return file;
    }

    public static Members Edge(Edge edge)
    {
        var members = new Members { { "from", edge.From }, { "to", edge.To }, { "distance", edge.Distance } };
        members.AddIf(edge.Type.Length > 0, "type", edge.Type);
        return members;
    }

    private static Members Effect(Core.Effect effect)
    {
        Members members = effect.Term switch
        {
            Core.Term.Sine sine => new() { { "term", "sine" }, { "period", sine.period }, { "harmonic", sine.harmonic } },
            Core.Term.Cosine cosine => new() { { "term", "cosine" }, { "period", cosine.period }, { "harmonic", cosine.harmonic } },
            Core.Term.Shift shift => new() { { "term", "shift" }, { "node", shift.node }, { "step", shift.step } },
            Core.Term.Regressor regressor => new() { { "term", "regressor" }, { "name", regressor.name } },
            _ => new() { { "term", "trend" } },
        };
        members.Add("coefficients", effect.Coefficients);
        return members;
    }
}
