namespace Lmn.Core

open System
open MathNet.Numerics.LinearAlgebra

/// A stationary model whose parameters have been checked.
[<Sealed>]
type Model internal (parameters: Parameters, proc: Process) =
    let radius = lazy (Companion.radius proc.Lags)

    member _.Parameters: Parameters = parameters
    member _.Nodes: string list = parameters.Nodes

    /// Of the companion matrix. The model is stationary exactly when this is below 1.
    member _.SpectralRadius: float = radius.Value

    /// The paper's condition Σ_j (|α_ij| + Σ_rc |β_jrc|) < 1 at every node, which is sufficient for stationarity and
    /// not necessary. For free A_j, the same bound on absolute row sums.
    member _.MeetsSufficientCondition: bool =
        let size (values: float list) = List.sumBy abs values
        let perNode (values: float list) =
            if values.Length = 1 then List.replicate proc.Nodes values.Head else values
        let sums =
            match parameters.Autoregression with
            | Autoregression.Network(_, alpha, beta) ->
                alpha |> List.map perNode |> List.transpose |> List.map (fun own -> size own + List.sumBy size beta)
            | Autoregression.Free matrices -> matrices |> List.transpose |> List.map (List.sumBy size)
        sums |> List.forall (fun sum -> sum < 1.0)

    member internal _.Process: Process = proc

    override _.ToString() = $"{parameters.Family.Name} model of {proc.Nodes} nodes"

[<RequireQualifiedAccess>]
module Model =
    let private reject cause fix = refuse ErrorKind.Model cause fix

    let private requireFinite (name: string) (values: float list) =
        if not (values |> List.forall (fun value -> abs value < 1e250)) then
            reject $"'{name}' has a value that is not a finite number." "Correct it."

    /// One value or one per node, as one per node.
    let internal perNode (name: string) (n: int) (values: float list) : float[] =
        requireFinite name values
        match values with
        | [ value ] -> Array.create n value
        | _ when values.Length = n -> List.toArray values
        | _ -> reject $"'{name}' has {values.Length} values for {n} nodes." "Give one value, or one per node."

    let private square (name: string) (n: int) (rows: float list list) =
        if rows.Length <> n || rows |> List.exists (fun row -> row.Length <> n) then
            reject $"'{name}' is not {n} × {n}." "Give a row and a column for each node."
        List.iter (requireFinite name) rows
        Mat.ofLists rows

    let private networkLags (graph: Graph) (alpha: float list list) (beta: float list list) =
        let types = graph.EdgeTypes.Length
        Pattern.requireLags ErrorKind.Model alpha.Length
        if alpha.Length <> beta.Length then
            reject
                $"'alpha' has {alpha.Length} lags and 'beta' has {beta.Length}."
                "Give each a list per lag; one in 'beta' may be empty."
        for values in alpha do
            perNode "alpha" graph.Nodes.Length values |> ignore
        for values in beta do
            requireFinite "beta" values
            if values.Length % types <> 0 then
                reject
                    $"A lag of 'beta' has {values.Length} values for {types} edge types."
                    "Give each stage a value per type."
        let pattern = Pattern.network graph [ for a, b in List.zip alpha beta -> a.Length, b.Length / types ]
        Pattern.lags pattern (List.map2 (@) alpha beta |> List.concat |> List.toArray)

    let private lagsOf (parameters: Parameters) =
        let n = parameters.Nodes.Length
        match parameters.Autoregression, parameters.Family.IsNetwork with
        | Autoregression.Network(graph, alpha, beta), true ->
            let aligned = Graph.align parameters.Nodes graph |> orRefuse
            Autoregression.Network(aligned, alpha, beta), networkLags aligned alpha beta
        | Autoregression.Free matrices as free, false ->
            Pattern.requireLags ErrorKind.Model matrices.Length
            let coefficients = matrices |> List.map (square "ar" n >> _.Data) |> Array.concat
            free, Pattern.lags (Pattern.free n matrices.Length) coefficients
        | _, true ->
            reject
                "A network model has no free matrices."
                "Give it edges, 'alpha' and 'beta', or make it FIVAR or VARFI."
        | _, false -> reject "FIVAR and VARFI have no graph." "Give 'ar', a matrix per lag."

    let private memoryOf (parameters: Parameters) =
        let d =
            perNode
                "d"
                parameters.Nodes.Length
                (if parameters.Family.IsGnar && parameters.D.IsEmpty then [ 0.0 ] else parameters.D)
        for node, value in Seq.zip parameters.Nodes d do
            if parameters.Family.IsGnar && value <> 0.0 then
                reject "GNAR has no long memory, and 'd' is not zero." "Leave 'd' out, or use FIGNAR or GNARFI."
            if not (value >= 0.0 && value < 0.5) then
                let fix = "It must be at least 0 and below 0.5. For stronger memory, difference the data."
                refuseAt ErrorKind.Model (Some node) None $"d is {value} at node '{node}'." fix
        d

    let private sigmaOf (parameters: Parameters) =
        let n = parameters.Nodes.Length
        match parameters.Noise with
        | Noise.Variances values ->
            let variances = perNode "variance" n values
            for node, value in Seq.zip parameters.Nodes variances do
                if not (value > 1e-250) then
                    refuseAt
                        ErrorKind.Model
                        (Some node)
                        None
                        $"The variance is {value} at node '{node}'."
                        "It must be positive."
            Diagonal variances
        | Noise.Covariance rows ->
            let values = square "covariance" n rows
            for i in 0 .. n - 1 do
                for l in 0 .. i - 1 do
                    if abs (values[i, l] - values[l, i]) > 1e-9 * sqrt (abs values[i, i]) * sqrt (abs values[l, l]) then
                        reject
                            $"'covariance' differs between ({i + 1}, {l + 1}) and ({l + 1}, {i + 1})."
                            "Make it symmetric."
            Mat.mirrorUpper values
            Sigma.dense values
            |> Option.defaultWith (fun () ->
                reject "'covariance' is not positive definite." "Check its signs and sizes.")

    let internal requireTerm (kind: ErrorKind) (nodes: string list) (term: Term) : unit =
        match term with
        | Term.Sine(period, harmonic)
        | Term.Cosine(period, harmonic) when
            not (harmonic >= 1 && 2.0 * float harmonic <= period && Double.IsFinite period)
            ->
            refuse
                kind
                $"A season of {period} rows has no harmonic {harmonic}."
                "Harmonics run from 1 to half the period."
        | Term.Shift(node, _) when not (List.contains node nodes) ->
            refuseAt kind (Some node) None $"A level shift is at '{node}', which is not a node." "Correct the name."
        | _ -> ()

    /// Checks the parameters, stationarity included.
    let create (parameters: Parameters) : Result<Model, LmnError> =
        attempt (fun () ->
            let n = parameters.Nodes.Length
            if n = 0 then
                reject "The model has no nodes." "Name at least one."
            Limits.requireShape "A model" 1L n
            requireNames ErrorKind.Model parameters.Nodes
            let autoregression, lags = lagsOf parameters
            let proc =
                { Order = parameters.Family.Order
                  Lags = lags
                  D = memoryOf parameters
                  Sigma = sigmaOf parameters }
            perNode "mean" n parameters.Mean |> ignore
            for effect in parameters.Effects do
                requireTerm ErrorKind.Model parameters.Nodes effect.Term
                perNode effect.Term.Label n effect.Coefficients |> ignore
            if not (Companion.isStationary lags) then
                reject
                    $"The model is not stationary: its spectral radius is {Companion.radius lags:G6}."
                    "Make the autoregressive coefficients smaller, so that the radius is below 1."
            Model({ parameters with Autoregression = autoregression }, proc))

    /// A_1 .. A_p. Row i holds the effect of each node's past on node i.
    let lagMatrices (model: Model) : Matrix<float> list =
        [ for lag in model.Process.Lags do
              if lag.Values.Length > 0 then
                  Mat.toMatrix (Sparse.toMat lag) ]

    /// Σ, as a full matrix.
    let noiseCovariance (model: Model) : Matrix<float> =
        Mat.toMatrix (Mat.init model.Nodes.Length model.Nodes.Length (Sigma.item model.Process.Sigma))

    let private requireLag (lag: int) =
        if lag < 0 || lag > Limits.Rows then
            refuse ErrorKind.Setting $"The lag is {lag}." $"Use 0 to {Limits.Rows}."

    /// Γ(0) .. Γ(lag) of the stationary process, where Γ(h) = Cov(X_{t+h}, X_t).
    let autocovariances (lag: int) (model: Model) : Result<Matrix<float> list, LmnError> =
        attempt (fun () ->
            requireLag lag
            let stack = Autocovariance.upTo lag model.Process
            List.init (lag + 1) (Autocovariance.at stack >> Mat.toMatrix))

    /// Γ(lag), for a lag of either sign: Γ(−h) = Γ(h)ᵀ.
    let autocovariance (lag: int) (model: Model) : Result<Matrix<float>, LmnError> =
        attempt (fun () ->
            let h = abs (max lag -Int32.MaxValue)
            requireLag h
            let gamma = Autocovariance.at (Autocovariance.upTo h model.Process) h
            Mat.toMatrix (if lag < 0 then gamma.T else gamma))

    /// Ψ_0 .. Ψ_horizon of the stationary process. Ψ_h[i, l] is the response of node i, h steps after a unit
    /// innovation at node l.
    let impulseResponses (horizon: int) (model: Model) : Result<Matrix<float> list, LmnError> =
        attempt (fun () ->
            let n = model.Nodes.Length
            requireLag horizon
            Limits.requireMemory
                "The impulse responses"
                2
                (float n * float n * (float horizon + 1.0))
                "Use a shorter horizon."
            use scratch = new Scratch()
            let invert = Filters.inverse scratch model.Process (horizon + 1)
            let respond l =
                let x = Mat(n, horizon + 1)
                x[l, 0] <- 1.0
                invert x
                x
            let responses = Array.init n respond
            List.init (horizon + 1) (fun h -> Mat.toMatrix (Mat.init n n (fun i l -> responses[l][i, h]))))
