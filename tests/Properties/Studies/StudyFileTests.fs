module StudyFileTests

open System.IO
open System.Text.RegularExpressions
open Expecto
open FsCheck.FSharp
open Lmn
open TempFiles

let private study = lazy (Study.Of(Model(ModelParameters(Family.Fivar, [ "Å" ], D = [ 0.2 ])), [ 2; 30 ]))

let private withFile (bytes: byte[]) (body: string -> unit) =
    inFolder (fun folder ->
        let path = Path.Join(folder, "study.jsonl")
        File.WriteAllBytes(path, bytes)
        body path)

/// A real file. Its fits of two rows fail, so it has both kinds of line.
let private original =
    lazy
        (let bytes = ref [||]
         withFile [||] (fun path ->
             study.Value.Run(StudyOptions(Replicates = 3)).Save path
             bytes.Value <- File.ReadAllBytes path)
         bytes.Value)

/// Up to three of the file's words, numbers and marks are dropped, or replaced by another of them or by an oddity.
let private damaged =
    gen {
        let! oddities =
            Gen.constant
                [| ""
                   "null"
                   "-1"
                   "0"
                   "1e300"
                   "2000000000"
                   "[]"
                   "{}"
                   "\"wind\""
                   "\"\\ud800\""
                   "\000"
                   "\n" |]
        let text = System.Text.Encoding.UTF8.GetString original.Value
        let tokens = [| for found in Regex.Matches(text, "\"[^\"]*\"|[-\\d.E]+|\\S|\\n") -> found.Value |]
        let! count = Gen.choose (1, 3)
        let! edits =
            Gen.zip (Gen.choose (0, tokens.Length - 1)) (Gen.oneof [ Gen.elements oddities; Gen.elements tokens ])
            |> Gen.listOfLength count
        return
            List.fold (fun all (at, patch) -> Array.updateAt at patch all) tokens edits
            |> String.concat ""
            |> utf8
    }

[<Tests>]
let tests =
    testList
        "Study files"
        [ law "a damaged study file gives tables or a typed error" 1000 (Arb.fromGen damaged) (fun bytes ->
              withFile bytes (fun path ->
                  try
                      let result = StudyResult.Load [ path ]
                      Expect.isNotEmpty (result.ToJson() + string result) "tables"
                      Expect.isLessThanOrEqual result.Finished result.Total "no replicate is invented"
                  with :? LmnException as error ->
                      Expect.isNotEmpty error.Fix "An error says what to do"))

          law "a study killed at any byte resumes to the same file" 80 Any.seed (fun seed ->
              withFile (Array.take (seed % original.Value.Length) original.Value) (fun path ->
                  study.Value.Run(StudyOptions(Replicates = 3, Path = path)) |> ignore
                  StudyResult.Load([ path ]).Save path
                  Expect.equal (File.ReadAllBytes path) original.Value "the same replicates")) ]
