/// Runs the built command as a process of its own.
module Spawn

open System
open System.Diagnostics
open System.IO
open Expecto

let private dotnet =
    Path.GetFullPath(Path.Join(Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory(), "../../../dotnet"))

/// The command's own build, which in Release is compiled ahead of time.
let private assembly =
    let here = DirectoryInfo AppContext.BaseDirectory
    Path.Join(__SOURCE_DIRECTORY__, "../../../src/Lmn.Cli/bin", here.Parent.Name, here.Name, "Lmn.Cli.dll")

/// The two words that stand for lmn. LMN_EXECUTABLE names another build to test, such as the native one.
let private command =
    match Environment.GetEnvironmentVariable "LMN_EXECUTABLE" with
    | null -> [ dotnet; assembly ]
    | path -> [ "env"; path ]

let private start (folder: string) (words: string list) =
    let settings = ProcessStartInfo(words.Head, words.Tail, WorkingDirectory = folder)
    settings.RedirectStandardInput <- true
    settings.RedirectStandardOutput <- true
    settings.RedirectStandardError <- true
    // Runs this short would spend more on recompiling, and on threads that spin, than on their work.
    settings.Environment["DOTNET_TC_CallCounting"] <- "0"
    settings.Environment["DOTNET_PROCESSOR_COUNT"] <- "1"
    Process.Start settings

/// Waits for the end. The limit only keeps a hang from stopping the suite.
let private finish (running: Process) : Shell.Outcome =
    use _ = running
    running.StandardInput.Close()
    let output, error = running.StandardOutput.ReadToEndAsync(), running.StandardError.ReadToEndAsync()
    if not (running.WaitForExit(TimeSpan.FromMinutes 5.0)) then
        running.Kill true
        failtest "The command hangs."
    { Code = running.ExitCode; Out = output.Result; Error = error.Result }

let lmn folder arguments = finish (start folder (command @ arguments))

/// A bash script, in which lmn is the command.
let script folder (text: string) =
    if not (OperatingSystem.IsLinux()) then
        skiptest "This needs Linux's devices and tools."
    let prelude =
        """set -o pipefail; export host=$0 assembly=$1; lmn() { "$host" "$assembly" "$@"; }; export -f lmn; """
    finish (start folder ([ "bash"; "-c"; prelude + text ] @ command))
