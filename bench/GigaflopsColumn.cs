using System.Reflection;
using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;

namespace Lmn.Bench;

/// <summary>The floating-point operations of a kernel, as a multiple of its size cubed.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class OperationsAttribute(double perCube) : Attribute
{
    public double PerCube => perCube;
}

internal sealed class GigaflopsColumn : IColumn
{
    public string Id => nameof(GigaflopsColumn);

    public string ColumnName => "GFLOP/s";

    public string Legend => "Floating-point operations per nanosecond";

    public bool AlwaysShow => true;

    public ColumnCategory Category => ColumnCategory.Custom;

    public int PriorityInCategory => 0;

    public bool IsNumeric => true;

    public UnitType UnitType => UnitType.Dimensionless;

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase)
    {
        double? perCube = benchmarkCase.Descriptor.WorkloadMethod.GetCustomAttribute<OperationsAttribute>()?.PerCube;
        return $"{perCube * Math.Pow((int)benchmarkCase.Parameters["Size"], 3) / summary[benchmarkCase]?.ResultStatistics?.Mean:F1}";
    }

    public string GetValue(Summary summary, BenchmarkCase benchmarkCase, SummaryStyle style) => GetValue(summary, benchmarkCase);

    public bool IsAvailable(Summary summary) => true;

    public bool IsDefault(Summary summary, BenchmarkCase benchmarkCase) => false;
}
