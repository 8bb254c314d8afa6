namespace Lmn;

/// <summary>Reads the model file.</summary>
internal static class ModelReader
{
    public static Model Read(JsonField file)
    {
        int format = file["format"].Integer;
        RequireFormat(format);
        file.Only(
            "format", "model", "nodes", "edges", "directed", "alpha", "beta", "ar", "d", "variance", "covariance", "mean",
            "transform", "differenced", "effects", "origin", "missing", "fit");
        var values = Parameters(file);
        if (format < ModelWriter.FormatOf(values))
        {
            throw new LmnException(ErrorKind.Model, "The model file has a negative d, which format 1 cannot hold.", "Correct 'd', or set 'format' to 2.");
        }

        return new(values)
        {
            Missing = file.Find("missing")?.Choice<MissingCells>() ?? default,
            Record = file.Find("fit") is { } fit ? FitRecord.Read(fit) : null,
        };
    }

    private static void RequireFormat(int format)
    {
        if (format is < 1 or > ModelWriter.NewestFormat)
        {
            throw new LmnException(
                ErrorKind.Model,
                $"The model file has format {format}, and this version of Lmn reads formats up to {ModelWriter.NewestFormat}.",
                format > ModelWriter.NewestFormat ? "It was saved by a newer version: upgrade Lmn." : "Correct 'format'.");
        }
    }

    private static ModelParameters Parameters(JsonField file)
    {
        var (family, nodes) = (file["model"].Choice<Family>(), file["nodes"].Texts);
        bool network = family.ToCore().IsNetwork;
        JsonField? Member(string name, bool required) => required ? file[name] : file.Find(name);
        if (file.Find("variance") is not null && file.Find("covariance") is not null)
        {
            throw new LmnException(ErrorKind.Model, "The file has both 'variance' and 'covariance'.", "Keep one.");
        }

        var alpha = Member("alpha", network)?.Rows ?? [];
        return new(family, nodes)
        {
            Graph = file.Find("edges") is { } edges ? new(edges.Items.Select(Edge), nodes, file.Find("directed")?.Flag ?? false) : Graph.None,
            Alpha = alpha,
            Beta = Member("beta", file.Find("edges")?.Items.Count > 0 && network)?.Rows ?? [.. alpha.Select(_ => Array.Empty<double>())],
            Ar = [.. (Member("ar", !network)?.Items ?? []).Select(lag => lag.Rows)],
            D = Member("d", family != Family.Gnar)?.Numbers ?? [],
            Variance = Member("variance", file.Find("covariance") is null)?.Numbers ?? [],
            Covariance = file.Find("covariance")?.Rows,
            Mean = file.Find("mean")?.Numbers ?? [0],
            Transform = file.Find("transform")?.Choice<Transform>() ?? default,
            Differenced = file.Find("differenced")?.Flag ?? false,
            Effects = [.. (file.Find("effects")?.Items ?? []).Select(Effect)],
            Origin = file.Find("origin")?.Only("time", "unit", "size") is { } origin ? new(origin["time"].Text, Step(origin)) : null,
        };
    }

    private static Edge Edge(JsonField edge) =>
        new(
            edge.Only("from", "to", "distance", "type")["from"].Text,
            edge["to"].Text,
            edge.Find("distance")?.Number ?? 1,
            edge.Find("type")?.Text ?? "");

    private static Effect Effect(JsonField field)
    {
        field.Only("term", "period", "harmonic", "node", "step", "name", "coefficients");
        var effect = new Effect(field["term"].Choice<EffectTerm>(), field["coefficients"].Numbers);
        return effect.Term switch
        {
            EffectTerm.Sine or EffectTerm.Cosine => effect with { Period = field["period"].Number, Harmonic = field["harmonic"].Integer },
            EffectTerm.Shift => effect with { Node = field["node"].Text, Step = field["step"].Integer },
            EffectTerm.Regressor => effect with { Name = field["name"].Text },
            _ => effect,
        };
    }

    private static TimeStep Step(JsonField origin) =>
        new(origin["unit"].Choice<TimeUnit>(), origin["size"].Long is > 0 and var size ? size : throw origin["size"].Expected("at least 1"));
}
