/// Runs the command line in this process.
module Shell

open System.IO
open System.Text.Json
open Expecto

type Outcome = { Code: int; Out: string; Error: string }

let runWith cancellation (arguments: string list) =
    use output = new StringWriter()
    use error = new StringWriter()
    let code = Lmn.Cli.Program.Run(List.toArray arguments, Lmn.Cli.Terminal(output, error, false, cancellation))
    { Code = code; Out = string output; Error = string error }

let run arguments = runWith System.Threading.CancellationToken.None arguments

/// The standard output of a command that has to succeed.
let output arguments =
    let outcome = run arguments
    Expect.equal outcome.Code 0 outcome.Error
    outcome.Out

let json arguments = JsonDocument.Parse(output (arguments @ [ "--json" ])).RootElement

/// The command exits with 2, prints no result, and says each of the words on standard error.
let fails (words: string list) arguments =
    let outcome = run arguments
    Expect.equal (outcome.Code, outcome.Out) (2, "") outcome.Error
    for word in "error: " :: words do
        Expect.stringContains outcome.Error word "The message names the cause and the fix"
