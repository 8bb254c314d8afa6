/// The outer loop of a study.
[<RequireQualifiedAccess>]
module Lmn.Core.Replicates

/// Runs independent items on all cores and counts them off. Fits within an item keep to its thread.
let each (monitor: Monitor) (stage: string) (count: int) (body: int -> unit) : unit =
    Monitor.map monitor stage count body |> ignore
