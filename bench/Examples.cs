namespace Lmn.Bench;

/// <summary>The models that the benchmarks draw their data from.</summary>
internal static class Examples
{
    public static Model Dgp2 { get; } = On(Graph.FiveNet, _ => 0.25);

    /// <summary>FIGNAR on a lattice that is about square, with d from 0.05 to 0.45.</summary>
    public static Model Lattice(int nodes)
    {
        int width = (int)Math.Sqrt(nodes);
        var edges = from i in Enumerable.Range(0, nodes)
                    from step in new[] { 1, width }
                    where i + step < nodes && (step == width || (i + 1) % width != 0)
                    select new Edge($"v{i}", $"v{i + step}");
        return On(new(edges), i => 0.05 + 0.4 * i / nodes);
    }

    /// <summary>The arguments of the README's fit of the wind data.</summary>
    public static string[] WindFit(string data, string graph) => ["fit", data, "--graph", graph, "--stages", "2", "--alpha", "individual"];

    /// <summary>Without 40% of its cells: half of them singly, and half in runs of 40 rows on average.</summary>
    public static Panel Holed(Panel data)
    {
        var (random, values) = (new Random(1), data.Values.Clone());
        for (int node = 0; node < values.ColumnCount; node++)
        {
            bool away = false;
            for (int row = 0; row < values.RowCount; row++)
            {
                away = random.NextDouble() < (away ? 0.975 : 0.00625);
                values[row, node] = away || random.NextDouble() < 0.25 ? double.NaN : values[row, node];
            }
        }

        return new(data.Nodes, values);
    }

    /// <summary>Saves data and its graph for as long as the work takes.</summary>
    public static T WithFiles<T>(Panel data, Graph graph, Func<string, string, T> work)
    {
        var folder = Directory.CreateTempSubdirectory("lmn-bench-");
        try
        {
            var (dataPath, graphPath) = (Path.Join(folder.FullName, "data.csv"), Path.Join(folder.FullName, "edges.csv"));
            data.Save(dataPath);
            graph.Save(graphPath);
            return work(dataPath, graphPath);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static Model On(Graph graph, Func<int, double> d) =>
        new(new ModelParameters(Family.Fignar, graph.Nodes) { Graph = graph, Alpha = [[0.35]], Beta = [[0.2]], D = [.. graph.Nodes.Select((_, i) => d(i))] });
}
