namespace Lmn;

/// <summary>The 14 stock indices of the paper's volatility study. Their data is not part of Lmn.</summary>
public static class EuropeanIndices
{
    private const string Neighbours = "AEX-BFX AEX-GDAXI BFX-FCHI BFX-GDAXI FCHI-GDAXI FCHI-SSMI FCHI-FTMIB FCHI-IBEX FCHI-SMSI BVLG-IBEX BVLG-SMSI "
        + "IBEX-SMSI FTMIB-SSMI GDAXI-SSMI GDAXI-OMXC20 OMXSPI-OSEAX OMXHPI-OMXSPI OMXHPI-OSEAX "
        + "FTSE-FCHI FTSE-BFX FTSE-AEX OMXC20-OMXSPI OMXC20-OSEAX";

    /// <summary>Their symbols in the Oxford-Man Institute's realized library, without the leading dot.</summary>
    public static IReadOnlyList<string> Names { get; } =
        ["AEX", "BFX", "BVLG", "FCHI", "FTMIB", "FTSE", "GDAXI", "IBEX", "OMXC20", "OMXHPI", "OMXSPI", "OSEAX", "SMSI", "SSMI"];

    /// <summary>Joins indices of one country, and of countries that share a border or face each other across a narrow sea.</summary>
    public static Graph Borders =>
        field ??= new(Neighbours.Split(' ').Select(pair => pair.Split('-')).Select(ends => new Edge(ends[0], ends[1])), Names);
}
