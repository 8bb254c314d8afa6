/// The strongly connected components of a sparse matrix. Its eigenvalues are those of its blocks on them.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Components

open System.Collections.Generic

/// The unseen indices that a root reaches, each after all that it reaches. The stack is explicit, as chains are long.
let private postOrder (a: Sparse) (seen: bool[]) (next: int[]) (root: int) =
    let path, finished = Stack<int>(), ResizeArray()
    let enter i =
        if not seen[i] then
            seen[i] <- true
            path.Push i
    enter root
    while path.Count > 0 do
        let i = path.Peek()
        if next[i] = a.Starts[i + 1] then
            finished.Add(path.Pop())
        else
            next[i] <- next[i] + 1
            enter a.Columns[next[i] - 1]
    finished.ToArray()

/// By Kosaraju's two searches.
let strong (a: Sparse) : int[][] =
    let search (a: Sparse) =
        Array.map (postOrder a (Array.create a.Size false) (Array.copy a.Starts))
    Array.init a.Size id
    |> search a
    |> Array.concat
    |> Array.rev
    |> search (Sparse.transpose a)
    |> Array.filter (Array.isEmpty >> not)
