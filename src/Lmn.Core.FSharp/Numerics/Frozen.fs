namespace Lmn.Core

open System
open MathNet.Numerics.LinearAlgebra
open MathNet.Numerics.LinearAlgebra.Storage

[<Sealed>]
type internal FrozenStorage(source: Matrix<float>) =
    inherit MatrixStorage<float>(source.RowCount, source.ColumnCount)

    let refuseChange () =
        raise (
            NotSupportedException "This matrix is part of a result, which cannot change. Clone() gives one that can."
        )

    override _.IsDense = true
    override _.IsFullyMutable = false
    override _.IsMutableAt(_, _) = false
    override _.At(row, column) = source.At(row, column)
    override _.At(_: int, _: int, _: float) : unit = refuseChange ()
    override _.ToColumnMajorArray() = source.ToColumnMajorArray()
    override _.AsColumnMajorArray() = source.ToColumnMajorArray()

/// A matrix that cannot be written to, for a record's field, which hands every caller the same object.
/// Its clones, and the results of arithmetic on it, are ordinary dense matrices. Nothing else may hold the source.
[<Sealed>]
type internal Frozen(source: Matrix<float>) =
    inherit Double.Matrix(FrozenStorage source)
