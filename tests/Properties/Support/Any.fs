/// Plain arguments for laws. Each shrinks within its own range.
module Any

open System
open FsCheck
open FsCheck.FSharp

/// The list with one item changed, in every way that the function offers.
let changeOne (change: 'T -> 'T list) (items: 'T list) =
    [ for i, item in List.indexed items do
          for changed in change item -> List.updateAt i changed items ]

/// Without all, half, a quarter, .. of the items, down to one.
let fewer (items: 'T list) =
    seq {
        for size in items.Length |> List.unfold (fun size -> if size > 0 then Some(size, size / 2) else None) do
            for first in 0..size .. items.Length - size -> List.removeManyAt first size items
    }

/// From the lowest value up, halving the distance that is left.
let smaller low value =
    (value - low) |> List.unfold (fun gap -> if gap > 0 then Some(value - gap, gap / 2) else None)

/// The plainest value, then the value with fewer digits.
let rounder plainest (value: float) =
    plainest :: [ for digits in 0..3 -> Math.Round(value, digits) + 0.0 ]
    |> List.takeWhile ((<>) value)
    |> List.distinct

/// With four decimals, so that a failure prints in full.
let uniform low high =
    Gen.choose (int (ceil (low * 1e4)), int (floor (high * 1e4))) |> Gen.map (fun k -> float k / 1e4)

/// List the simplest first.
let oneOf (values: 'T list) =
    Arb.fromGenShrink (Gen.elements values, fun value -> Seq.takeWhile ((<>) value) values)

let integer low high = Arb.fromGenShrink (Gen.choose (low, high), smaller low >> Seq.ofList)

let number low high =
    Arb.fromGenShrink (uniform low high, rounder low >> Seq.filter (fun value -> low <= value && value <= high))

let flag = oneOf [ false; true ]

/// No seed is simpler than another, so only a few short ones are tried.
let seed = Arb.fromGenShrink (Gen.choose (0, 1_000_000), fun value -> seq { 0 .. min 3 (value - 1) })

let pair (first: Arbitrary<'A>) (second: Arbitrary<'B>) =
    let shrink (a, b) =
        Seq.append (first.Shrinker a |> Seq.map (fun x -> x, b)) (second.Shrinker b |> Seq.map (fun y -> a, y))
    Arb.fromGenShrink (Gen.zip first.Generator second.Generator, shrink)

let triple first second third =
    pair first (pair second third)
    |> Arb.convert (fun (a, (b, c)) -> a, b, c) (fun (a, b, c) -> a, (b, c))

let listOf length (item: Arbitrary<'T>) =
    Arb.fromGenShrink (Gen.listOfLength length item.Generator, changeOne (item.Shrinker >> List.ofSeq) >> Seq.ofList)
