/// The tokens that the current thread's work answers to. Kernels check them, so that every computation can be stopped
/// part way without a token being passed through the mathematics. They never change a result.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Cancellation

open System.Threading

let private watched = new ThreadLocal<CancellationToken list>(fun () -> [])

let tokens () : CancellationToken list = watched.Value

let check () : unit =
    for token in watched.Value do
        token.ThrowIfCancellationRequested()

/// For a loop over runs of numbers, where a check would cost as much as a short run.
let inline checkIfLong (length: int) : unit =
    if length > 500 then
        check ()

/// Runs the body on this thread under these tokens alone.
let under (tokens: CancellationToken list) (body: unit -> 'T) : 'T =
    let before = watched.Value
    watched.Value <- tokens
    try
        check ()
        body ()
    finally
        watched.Value <- before
