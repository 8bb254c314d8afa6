module Program

[<EntryPoint>]
let main arguments =
    // The laws already run side by side, and Math.NET's own threads only slow matrices this small.
    MathNet.Numerics.Control.UseSingleThread()
    Expecto.Tests.runTestsInAssemblyWithCLIArgs [] arguments
