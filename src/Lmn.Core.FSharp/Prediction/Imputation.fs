namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// A panel with its missing cells filled. Both matrices are read-only, rows × nodes, in the data's own units.
type Imputation =
    {
        /// In the model's order.
        Nodes: string list
        /// The data, with each missing cell at its conditional mean given all that was observed.
        Values: Matrix<float>
        /// The conditional standard deviation, which is zero where a value was observed.
        StandardDeviation: Matrix<float>
    }

[<RequireQualifiedAccess>]
module Imputation =
    /// The conditional distribution of the missing levels on the transformed scale.
    type internal Filled =
        {
            /// N × T, with every level at its conditional mean.
            Means: Mat
            Unknown: Cell[]
            /// The inverse of their covariance, in the same order.
            Factor: Cholesky
        }

    /// The effects may run on past the panel's last row, and those rows are then unknown too.
    let internal levels (scratch: Scratch) (model: Model) (effects: Mat) (panel: Panel) : Filled =
        let sample = Sample.centred model effects panel
        let means = Mat.copy sample.Levels
        Mat.add 1.0 effects means
        if sample.Cells.Length = 0 then
            { Means = means; Unknown = [||]; Factor = { Square = Mat(0, 0) } }
        else
            let evaluation = Sample.evaluate scratch Method.Exact model.Process sample
            for { AtNode = i; AtRow = t }, fill in Array.zip sample.Cells evaluation.Fills do
                means[i, t] <- means[i, t] + fill
            { Means = means; Unknown = sample.Cells; Factor = evaluation.FillPrecision }

    /// Fills a panel's missing cells under a model.
    let run (model: Model) (panel: Panel) : Result<Imputation, LmnError> =
        attempt (fun () ->
            use scratch = new Scratch()
            let aligned, transform = Sample.align model panel, model.Parameters.Transform
            let filled = levels scratch model (Design.effects model.Parameters aligned) aligned
            let values, deviations = Mat.copy aligned.Series, Mat(aligned.Series.Rows, aligned.Rows)
            for { AtNode = i; AtRow = t }, variance in
                Array.zip filled.Unknown (Mat.diagonalOf (Cholesky.inverse filled.Factor)) do
                values[i, t] <- Scale.mean transform filled.Means[i, t] variance
                deviations[i, t] <- Scale.deviation transform filled.Means[i, t] variance
            { Nodes = model.Nodes
              Values = Scale.publish "The imputation" values
              StandardDeviation = Scale.publish "The imputation" deviations })
