namespace Lmn.Core

/// Which input is at fault.
[<RequireQualifiedAccess>]
type ErrorKind =
    /// The observations or regressors.
    | Data
    /// The graph, or how its names match the data's.
    | Graph
    /// A setting or argument.
    | Setting
    /// A model's parameters.
    | Model
    /// The problem is past a limit on size.
    | Size

/// Why a call could not be carried out, and what to do about it.
type LmnError =
    {
        Kind: ErrorKind
        Cause: string
        Fix: string
        /// The node at fault, when there is one.
        Node: string option
        /// The row at fault, counted from 1, when there is one.
        Row: int option
    }

    /// The cause followed by the fix.
    member this.Message: string = this.Cause + " " + this.Fix

    /// The settings and steps that the fix points to.
    member this.Remedies: Remedy list = Remedy.within this.Fix

/// Carries an error from deep inside an algorithm to the public function that returns it.
exception internal RefusalException of LmnError

[<AutoOpen>]
module internal Refusals =
    let refuseAt (kind: ErrorKind) (node: string option) (row: int option) (cause: string) (fix: string) : 'T =
        raise (RefusalException { Kind = kind; Cause = cause; Fix = fix; Node = node; Row = row })

    let refuse (kind: ErrorKind) (cause: string) (fix: string) : 'T = refuseAt kind None None cause fix

    /// The boundary of every public function that can fail.
    let attempt (body: unit -> 'T) : Result<'T, LmnError> =
        try
            Ok(body ())
        with RefusalException error ->
            Error error

    let orRefuse (result: Result<'T, LmnError>) : 'T = result |> Result.defaultWith (RefusalException >> raise)

    /// Quoted names for a message, cut short when there are many.
    let quoted (names: string seq) : string =
        let all = Seq.toList names
        let shown = all |> List.truncate 12 |> List.map (fun name -> $"'{name}'") |> String.concat ", "
        if all.Length > 12 then $"{shown} and {all.Length - 12} more" else shown

    let requireNames (kind: ErrorKind) (names: string list) : unit =
        if List.exists System.String.IsNullOrWhiteSpace names then
            refuse kind "A node has an empty name." "Give every node a name."
        for name, count in List.countBy id names do
            if count > 1 then
                refuseAt kind (Some name) None $"The node name '{name}' appears {count} times." "Make the names unique."

/// Limits on size. Each is checked before anything large is allocated.
[<RequireQualifiedAccess>]
module Limits =
    /// The most nodes in a panel or graph.
    [<Literal>]
    let Nodes = 20_000

    /// The most edges in a graph. Its stages in use may join four times as many pairs of nodes.
    [<Literal>]
    let Edges = 5_000_000

    /// The most rows in a panel, simulation or forecast.
    [<Literal>]
    let Rows = 5_000_000

    /// The most rows × nodes in a panel, simulation or forecast.
    [<Literal>]
    let Cells = 100_000_000

    /// The most autoregressive lags.
    [<Literal>]
    let Lags = 100

    /// The most missing cells handled exactly. Past this they are interpolated, with a warning.
    [<Literal>]
    let MissingCells = 3_000

    let internal requireShape (what: string) (rows: int64) (nodes: int) : unit =
        if rows > int64 Rows || nodes > Nodes || rows * int64 nodes > int64 Cells then
            refuse
                ErrorKind.Size
                $"{what} of {rows} rows and {nodes} nodes is past the limit of {Rows} rows, {Nodes} nodes and {Cells} cells."
                "Use fewer rows or nodes."

    /// Refuses work that needs several arrays of this many numbers when they cannot all be held.
    let internal requireMemory (what: string) (arrays: int) (numbers: float) (fix: string) : unit =
        let needed = 8e-9 * float arrays * numbers
        let available = 1e-9 * float (System.GC.GetGCMemoryInfo().TotalAvailableMemoryBytes)
        if needed > available || numbers > 1e9 then
            let limit = min available (8.0 * float arrays)
            refuse ErrorKind.Size $"{what} needs about {needed:F1} GB of memory, and can have {limit:F1} GB." fix
