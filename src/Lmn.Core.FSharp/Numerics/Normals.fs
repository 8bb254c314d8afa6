namespace Lmn.Core

open MathNet.Numerics.Distributions
open MathNet.Numerics.Random

/// A seeded stream of standard normal draws.
[<Sealed>]
type internal Normals(seed: int) =
    let draws = Normal.Samples(Xoshiro256StarStar(seed, false), 0.0, 1.0).GetEnumerator()

    member _.Next(rows: int, cols: int) : Mat =
        Mat.init rows cols (fun _ _ -> if draws.MoveNext() then draws.Current else nan)

/// The coverage of an interval.
[<RequireQualifiedAccess>]
module internal Level =
    let require (level: float) : unit =
        if not (level > 0.0 && level < 1.0) then
            refuse ErrorKind.Setting $"The level is {level}." "Give a probability between 0 and 1, such as 0.95."

    /// The z for which ±z holds this share of the standard normal distribution.
    let reach (level: float) : float =
        require level
        -Normal.InvCDF(0.0, 1.0, 0.5 - 0.5 * level)
