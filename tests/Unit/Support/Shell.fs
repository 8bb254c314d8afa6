/// Runs the command line in this process.
module Shell

open System.IO
open System.Text.Json
open Expecto

type Outcome = { Code: int; Out: string; Error: string }

let private runOn (input: byte[]) cancellation (arguments: string list) =
    use output = new MemoryStream()
    use error = new StringWriter()
    use terminal = new Lmn.Cli.Terminal(new MemoryStream(input), output, error, false, cancellation)
    let code = Lmn.Cli.Program.Run(List.toArray arguments, terminal)
    { Code = code
      Out = System.Text.Encoding.UTF8.GetString(output.ToArray())
      Error = string error }

let runWith cancellation arguments = runOn [||] cancellation arguments

/// With these bytes on standard input.
let fed input arguments = runOn input System.Threading.CancellationToken.None arguments

let run arguments = fed [||] arguments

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
