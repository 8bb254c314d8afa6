/// What C# callers see.
module SurfaceTests

open System
open System.Reflection
open Expecto
open FSharp.Reflection
open Lmn

let rec private parts (used: Type) =
    used
    :: List.collect
        parts
        [ yield! used.GenericTypeArguments
          if used.HasElementType then
              used.GetElementType() ]

[<Tests>]
let tests =
    testList
        "C# surface"
        [ test "has no F# types outside the bridge" {
              let used =
                  [ for exported in
                        typeof<Model>.Assembly.GetExportedTypes()
                        |> Array.filter (fun exported -> exported.Namespace <> "Lmn.Bridge") do
                        for item in exported.GetMembers() do
                            match item with
                            | :? MethodInfo as method ->
                                yield! method.ReturnType :: [ for p in method.GetParameters() -> p.ParameterType ]
                            | :? ConstructorInfo as create ->
                                yield! [ for p in create.GetParameters() -> p.ParameterType ]
                            | _ -> () ]
                  |> List.collect parts
              Expect.contains used typeof<Coefficient> "the walk reaches into lists"
              Expect.isEmpty
                  (used
                   |> List.filter (fun used ->
                       used.Assembly = typeof<Core.Fit>.Assembly || used.Assembly = typeof<unit>.Assembly))
                  "F# types"
          }
          test "its enums are in the order of the core's cases" {
              for named, union in
                  [ typeof<Family>, typeof<Core.Family>
                    typeof<Transform>, typeof<Core.Transform>
                    typeof<LikelihoodMethod>, typeof<Core.Method>
                    typeof<StandardErrorKind>, typeof<Core.StandardErrors>
                    typeof<Termination>, typeof<Core.Termination>
                    typeof<EffectTerm>, typeof<Core.Term>
                    typeof<Sharing>, typeof<Core.Sharing>
                    typeof<CheckKind>, typeof<Core.CheckKind>
                    typeof<TestKind>, typeof<Core.TestKind>
                    typeof<MissingCells>, typeof<Core.Missing>
                    typeof<Verdict>, typeof<Core.Verdict>
                    typeof<CoefficientRole>, typeof<Core.Role> ] do
                  Expect.equal (Enum.GetNames named) (FSharpType.GetUnionCases union |> Array.map _.Name) named.Name
          }
          test "needs nothing that the FSharp.Core of F# Interactive lacks" {
              // A C# collection expression for an F# list calls a builder that only the netstandard2.1 build has.
              use image = new PortableExecutable.PEReader(IO.File.OpenRead typeof<Model>.Assembly.Location)
              let metadata = Metadata.PEReaderExtensions.GetMetadataReader image
              let used =
                  [ for handle in metadata.TypeReferences -> metadata.GetString((metadata.GetTypeReference handle).Name) ]
              Expect.contains used "FSharpList`1" "the list itself"
              Expect.isFalse (List.contains "FSharpList" used || List.contains "FSharpSet" used) "its builder"
          }
          test "a grid with no graphs of its own tries its template's" {
              let tried = SelectionGrid(Template = Fignar Graph.FiveNet, MaxLags = 1).Candidates()
              Expect.contains (Seq.map string tried) "FIGNAR(1,[2])" "orders"
          }
          test "the built-in wind data is the paper's" {
              matrixNear 1e-6 IrishWind.Training.Values (Core.Panel.values Cases.wind.Value) "training"
              matrixNear 1e-6 IrishWind.HeldOut.Values (Core.Panel.values (Cases.panel "wind_test.csv")) "held out"
          }
          test "the paper's wind preprocessing is a spec" {
              let metres = Panel(IrishWind.Speeds.Nodes, 0.5148 * IrishWind.Speeds.Values)
              let season = Season(365.25, 3, Sharing.Global)
              let spec =
                  Gnar(
                      Stages = [],
                      Transform = Transform.Sqrt,
                      Mean = MeanMethod.Common,
                      Seasons = [ season ],
                      Regression = RegressionMethod.Ordinary
                  )
              near
                  1e-7
                  ((spec.Fit(metres).Residuals.Values - IrishWind.Deseasonalised.Values).FrobeniusNorm())
                  0.0
                  "residuals"
          }
          test "an error has the same facts as the core's" {
              let flat = Panel([ "a"; "b" ], Array2D.init 30 2 (fun t i -> float (i * t * t % 7)))
              let error =
                  try
                      failtest (string (Fignar().Fit flat))
                  with :? LmnException as error ->
                      error
              Expect.equal (error.Kind, error.Node) (ErrorKind.Data, "a") error.Message
          }
          test "a grid tries each distinct model once" {
              let grid =
                  SelectionGrid(
                      Graphs = readOnlyDict [ "net", Graph.FiveNet ],
                      MaxLags = 1,
                      MaxStage = 1,
                      Alpha = [ Sharing.Global ]
                  )
              let expected =
                  [ for name in [ "FIGNAR(0) none"; "FIGNAR(1,[0]) none"; "FIGNAR(1,[1]) net" ] do
                        yield! [ name + " Global"; name + " Individual" ]
                    "GNARFI(1,[1]) net Individual" ]
              Expect.equal [ for spec in grid.Candidates() -> $"{spec} {spec.Label} {spec.D}" ] expected "candidates"
          } ]
