namespace Lmn.Tests;

/// <summary>A property that is read in a loop does its work once. Allocation stands in for time, which would be flaky.</summary>
public sealed class PropertyCostTests
{
    [Fact]
    public void ReadingAPropertyAgainComputesNothing()
    {
        var model = new Model(Examples.Parameters);
        var study = Study.Of(model, [40]).Run(new() { Replicates = 1 });
        (string Name, Func<object> Read)[] reads =
        [
            ("Training", () => IrishWind.Training),
            ("Coefficients", () => model.Coefficients[0]),
            ("MeetsSufficientCondition", () => model.MeetsSufficientCondition),
            ("Depth", () => Graph.FiveNet.Depth),
            ("FitCount", () => study.FitCount),
            ("Finished", () => study.Finished),
        ];

        // The one box that the result is returned in.
        Assert.All(reads, read => Assert.InRange(BytesPerRead(read.Read), 0, 24));
    }

    /// <summary>In the second half of a loop.</summary>
    internal static long BytesPerRead(Func<object> read)
    {
        const int Reads = 50;
        long Loop()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int i = 0; i < Reads; i++)
            {
                read();
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Loop();
        return Loop() / Reads;
    }
}
