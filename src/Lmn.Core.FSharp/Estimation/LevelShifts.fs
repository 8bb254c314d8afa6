/// Finds shifts in the level of one series by binary segmentation. A stretch is split at its least-squares break
/// when its CUSUM, scaled by a Bartlett long-run variance, is significant at 5%.
[<RequireQualifiedAccess>]
module internal Lmn.Core.LevelShifts

open System

/// The 95% point of the supremum of a Brownian bridge.
[<Literal>]
let private Critical = 1.358

let private centre (x: float[]) =
    let mean = Array.average x
    x |> Array.map (fun value -> value - mean)

/// With Andrews' bandwidth for an AR(1).
let private longRunVariance (e: float[]) =
    let covariance h = Simd.dot (Span(e, h, e.Length - h)) (Span e) / float e.Length
    let rho = if covariance 0 > 0.0 then Math.Clamp(covariance 1 / covariance 0, -0.97, 0.97) else 0.0
    let bandwidth = 1.1447 * Math.Cbrt(4.0 * rho * rho / (1.0 - rho * rho) ** 2.0 * float e.Length)
    let lags = [ 1 .. min (int bandwidth) (e.Length - 1) ]
    covariance 0 + 2.0 * (lags |> List.sumBy (fun h -> (1.0 - float h / bandwidth) * covariance h))

/// The first row of each new level. No level lasts less than 20 rows or a twentieth of the series.
let find (x: float[]) : int list =
    let shortest = max 20 (x.Length / 20)
    let rec split (first: int) (count: int) =
        if count < 2 * shortest then
            []
        else
            Cancellation.check ()
            let e = centre (Array.sub x first count)
            let sums = Array.scan (+) 0.0 e
            let at =
                [ shortest .. count - shortest ]
                |> List.maxBy (fun k -> sums[k] * sums[k] / (float k * float (count - k)))
            let variance = longRunVariance (Array.append (centre e[.. at - 1]) (centre e[at..]))
            if Array.max (Array.map abs sums) > Critical * sqrt (variance * float count) then
                split first at @ [ first + at ] @ split (first + at) (count - at)
            else
                []
    split 0 x.Length
