namespace Lmn.Core

open System.Threading

/// A value that is computed once. Unlike Lazy it forgets a failure, so one caller's cancellation is not another's.
[<Sealed>]
type internal Once<'Value>(compute: unit -> 'Value) =
    let gate = Lock()
    let mutable value = None

    member _.Value: 'Value =
        while not (gate.TryEnter 50) do
            Cancellation.check ()
        try
            if value.IsNone then
                value <- Some(compute ())
            value.Value
        finally
            gate.Exit()

/// Remembers the latest results of a pure function.
[<Sealed>]
type internal Memo<'Key, 'Value when 'Key: equality>(capacity: int, compute: 'Key -> 'Value) =
    let gate = obj ()
    let mutable entries: ('Key * Once<'Value>) list = []

    member _.Item(key: 'Key) : 'Value =
        let entry =
            lock gate (fun () ->
                let found, others = entries |> List.partition (fun (known, _) -> known = key)
                let entry = if found.IsEmpty then key, Once(fun () -> compute key) else found.Head
                entries <- entry :: List.truncate (capacity - 1) others
                snd entry)
        entry.Value
