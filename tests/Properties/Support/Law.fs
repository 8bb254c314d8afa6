[<AutoOpen>]
module Law

open Expecto
open FsCheck.FSharp

/// A property over a generator, with a fixed seed so that every run checks the same cases.
let law name cases generator (body: 'T -> unit) =
    let config = { FsCheckConfig.defaultConfig with maxTest = cases; replay = Some(20251UL, 77UL, None) }
    testPropertyWithConfig config name (Prop.forAll (Arb.fromGen generator) body)
