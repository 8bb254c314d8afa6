namespace Lmn.Core

open MathNet.Numerics.LinearAlgebra

/// A panel with its missing cells filled. Both matrices are rows × nodes, in the data's own units.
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
    /// The conditional mean and variance of every level on the transformed scale. The effects may run on past the
    /// panel's last row, and those rows are then unknown too.
    let internal levels (model: Model) (effects: Mat) (panel: Panel) : Prediction =
        use scratch = new Scratch()
        let sample = Sample.centred model effects panel
        let centre, variance = Mat.copy sample.Levels, Mat(effects.Rows, effects.Cols)
        Mat.add 1.0 effects centre
        if sample.Cells.Length > 0 then
            let evaluation = Sample.evaluate scratch Method.Exact model.Process sample
            for (i, t), fill, spread in Array.zip3 sample.Cells evaluation.Fills (evaluation.FillVariances()) do
                centre[i, t] <- centre[i, t] + fill
                variance[i, t] <- spread
        { Centre = centre; Variance = variance }

    /// Fills a panel's missing cells under a model.
    let run (model: Model) (panel: Panel) : Result<Imputation, LmnError> =
        attempt (fun () ->
            let aligned, transform = Sample.align model panel, model.Parameters.Transform
            let x, filled = aligned.Series, levels model (Design.effects model.Parameters aligned) aligned
            let publish known unknown =
                Mat.init x.Rows x.Cols (fun i t ->
                    if System.Double.IsNaN x[i, t] then
                        unknown transform filled.Centre[i, t] filled.Variance[i, t]
                    else
                        known x[i, t])
                |> Scale.publish "The imputation"
            { Nodes = model.Nodes
              Values = publish id Scale.mean
              StandardDeviation = publish (fun _ -> 0.0) Scale.deviation })
