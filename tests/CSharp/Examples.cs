using System.Text;

namespace Lmn.Tests;

/// <summary>Small inputs that several tests share. Each access makes a new one.</summary>
internal static class Examples
{
    /// <summary>FIGNAR(1,[1]) on the five-node graph.</summary>
    public static ModelParameters Parameters =>
        new(Family.Fignar, [.. Graph.FiveNet.Nodes]) { Graph = Graph.FiveNet, Alpha = [[0.3]], Beta = [[0.4]], D = [0.2] };

    public static Panel Draw(int rows = 120, int seed = 1) => new Model(Parameters).Simulate(rows, seed);

    public static string Case(string name) => Path.Join(AppContext.BaseDirectory, "cases", name);

    public static MemoryStream Text(string text) => new(Encoding.UTF8.GetBytes(text));
}
