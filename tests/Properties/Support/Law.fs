[<AutoOpen>]
module Law

open Expecto
open FsCheck
open FsCheck.FSharp

/// A property with a fixed seed, so that every run checks the same cases. A failure is shrunk before it is shown.
let law name cases (arbitrary: Arbitrary<'T>) (body: 'T -> unit) =
    let config = { FsCheckConfig.defaultConfig with maxTest = cases; replay = Some(20251UL, 77UL, None) }
    // A failure that only slow cases show is reported as far as it got in half a minute.
    let clock = System.Diagnostics.Stopwatch()
    let shrink value =
        clock.Start()
        arbitrary.Shrinker value |> Seq.takeWhile (fun _ -> clock.Elapsed.TotalSeconds < 30.0)
    testPropertyWithConfig config name (Prop.forAll (Arb.fromGenShrink (arbitrary.Generator, shrink)) body)
