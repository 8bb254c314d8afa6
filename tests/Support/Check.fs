[<AutoOpen>]
module Check

open Expecto
open Lmn.Core
open MathNet.Numerics.LinearAlgebra

/// The value of a call that has to succeed.
let ok (result: Result<'T, LmnError>) =
    match result with
    | Ok value -> value
    | Error error -> failtest error.Message

/// The call fails with this kind of error, and its message has each of the words.
let refused kind (words: string list) (result: Result<'T, LmnError>) =
    match result with
    | Ok _ -> failtest "The call should have been refused."
    | Error error ->
        Expect.equal error.Kind kind error.Message
        for word in words do
            Expect.stringContains error.Message word "The message names the cause and the fix"

let near tolerance (actual: float) expected label =
    if not (abs (actual - expected) <= tolerance) then
        failtest $"{label}: got {actual}, expected {expected} within {tolerance}"

let allNear tolerance (actual: float seq) (expected: float seq) label =
    Expect.equal (Seq.length actual) (Seq.length expected) $"{label}: length"
    Seq.iteri2 (fun i a e -> near tolerance a e $"{label}[{i}]") actual expected

let matrixNear tolerance (actual: Matrix<float>) (expected: Matrix<float>) label =
    Expect.equal actual.RowCount expected.RowCount $"{label}: rows"
    allNear tolerance (actual.ToRowMajorArray()) (expected.ToRowMajorArray()) label

let matrix (rows: float list list) = Matrix<float>.Build.DenseOfRowArrays(List.map List.toArray rows)
