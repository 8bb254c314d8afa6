using Microsoft.FSharp.Core;

namespace Lmn;

/// <summary>Runs the replicates that a study still lacks.</summary>
internal static class StudyRunner
{
    public static StudyResult Run(Study study, StudyOptions options, IProgress<ProgressUpdate>? progress, CancellationToken cancellation)
    {
        var (number, count) = options.Shard;
        if (number < 1 || number > count)
        {
            throw new LmnException(ErrorKind.Setting, $"There is no shard {number} of {count}.", "Shards run from 1/N to N/N.");
        }

        study.RequireReady();
        var ledger = new Ledger(study, options.Seed, options.Replicates ?? study.DefaultReplicates);
        using var file = options.Path is null ? null : new StudyFile(options.Path);
        ledger = file?.Resume(ledger, keepTarget: options.Replicates is null) ?? ledger;

        // Each shard gets its share of every case, and a study stopped early has some replicates of each.
        var pending = (from replicate in Enumerable.Range(1, ledger.Replicates)
                       from item in study.Cases.Index()
                       where (item.Index + replicate - 1) % count == number - 1 && !ledger.Has(item.Item, replicate)
                       select (item.Item, replicate)).ToList();
        var gate = new Lock();
        void Finish(int index)
        {
            var (item, replicate) = pending[index];
            var trial = new Trial(options.Seed, item.Name, replicate, cancellation);
            var entry = new Entry(item, replicate, [.. item.Arms.Select(arm => arm.Attempt(trial))]);
            lock (gate)
            {
                file?.Append(StudyWriter.Line(entry));
                ledger.Add(entry);
            }
        }

        Core.Replicates.each(Interop.Monitor(progress, cancellation), study.Name, pending.Count, FuncConvert.FromAction<int>(Finish));
        return new(ledger);
    }
}
