using System.Collections;

namespace Lmn;

/// <summary>Standard errors in the shape of their estimates, as the model file has them: nested lists for each role.</summary>
internal sealed class ErrorTable
{
    // The member and depth of nesting for each CoefficientRole.
    private static readonly (string Name, int Depth)[] Roles =
        [("alpha", 2), ("beta", 2), ("ar", 3), ("d", 1), ("variance", 1), ("covariance", 2), ("mean", 1), ("effects", 2)];

    public Members Members { get; } = [];

    public static ErrorTable Of(Model model, IEnumerable<Coefficient> coefficients)
    {
        var (values, table) = (model.Parameters, new ErrorTable());
        var errors = coefficients.ToLookup(row => row.Role, row => row.StandardError);
        void Add(CoefficientRole role, bool present, IEnumerable shape) =>
            table.Members.AddIf(present, Roles[(int)role].Name, Fill(shape, new(errors[role])));

        bool network = values.Family.ToCore().IsNetwork;
        Add(CoefficientRole.Alpha, network, values.Alpha);
        Add(CoefficientRole.Beta, network, values.Beta);
        Add(CoefficientRole.Ar, !network, values.Ar);
        Add(CoefficientRole.D, values.D.Count > 0, values.D);
        Add(CoefficientRole.Variance, values.Covariance is null, values.Variance);
        if (values.Covariance is { Count: var n })
        {
            double?[] lower = [.. errors[CoefficientRole.Covariance]];
            object?[] Row(int i) => [.. Enumerable.Range(0, n).Select(l => lower[Math.Max(i, l) * (Math.Max(i, l) + 1) / 2 + Math.Min(i, l)])];
            table.Members.Add("covariance", Enumerable.Range(0, n).Select(Row).ToArray<object?>());
        }

        Add(CoefficientRole.Mean, true, values.Mean);
        Add(CoefficientRole.Effect, values.Effects.Count > 0, values.Effects.Select(effect => effect.Coefficients));
        return table;
    }

    public static ErrorTable Read(JsonField? field)
    {
        static object? Nested(JsonField value, int depth) =>
            depth == 0 ? value.NumberOrNull : value.Items.Select(item => Nested(item, depth - 1)).ToArray();
        var table = new ErrorTable();
        foreach (var (name, depth) in Roles)
        {
            if (field?.Find(name) is { } value)
            {
                table.Members.Add(name, Nested(value, depth));
            }
        }

        return table;
    }

    /// <summary>One role's errors, in the order of a table of coefficients.</summary>
    public double?[] Flat(CoefficientRole role)
    {
        static IEnumerable<double?> Leaves(object? value) => value is object?[] items ? items.SelectMany(Leaves) : [(double?)value];
        var rows = Members.Find(member => member.Name == Roles[(int)role].Name).Value as object?[] ?? [];
        return [.. rows.SelectMany((row, i) => role == CoefficientRole.Covariance ? Leaves(row).Take(i + 1) : Leaves(row))];
    }

    // A mean that was not estimated has no row in the table, and so no error.
    private static object?[] Fill(IEnumerable shape, Queue<double?> errors) =>
        [.. shape.Cast<object>().Select(
            item => item is IEnumerable inner ? Fill(inner, errors) : errors.TryDequeue(out double? error) ? (object?)error : null)];
}
