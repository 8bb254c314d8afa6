/// General square matrices.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Square

[<Literal>]
let private Leaf = 8

let inline private swap (data: float[]) (first: int) (second: int) =
    let kept = data[first]
    data[first] <- data[second]
    data[second] <- kept

/// Gauss-Jordan steps within a few columns, which are held transposed meanwhile. Rows are swapped whole.
let private eliminateLeaf (a: Mat) (swaps: int[]) (first: int) (columns: Mat) =
    Simd.hot ()
    Mat.copyTo (a.ColRange(first, columns.Rows)).T columns
    for j in 0 .. columns.Rows - 1 do
        let k = first + j
        let own = columns.Row j
        let mutable pivot = k
        for i in k + 1 .. own.Length - 1 do
            if abs own[i] > abs own[pivot] then
                pivot <- i
        swaps[k] <- pivot
        if pivot <> k then
            for l in 0 .. a.Cols - 1 do
                swap a.Data (a.Offset + k * a.RowStep + l) (a.Offset + pivot * a.RowStep + l)
            for l in 0 .. columns.Rows - 1 do
                swap columns.Data (l * columns.RowStep + k) (l * columns.RowStep + pivot)
        let inverse = 1.0 / own[k]
        Simd.scale -inverse own
        own[k] <- inverse
        for l in 0 .. columns.Rows - 1 do
            if l <> j then
                let other = columns.Row l
                let factor = other[k]
                other[k] <- 0.0
                Simd.addScaled factor own other
    Mat.copyTo columns.T (a.ColRange(first, columns.Rows))

/// a ← a⁻¹, by Gauss-Jordan elimination with row pivoting. Eliminated columns hold the map that did it, so recursive
/// halving leaves nearly all the arithmetic to matrix products.
let invert (a: Mat) : unit =
    use scratch = new Scratch()
    let size = a.Rows
    let swaps, columns, spare = Array.zeroCreate size, scratch.Take(Leaf, size), scratch.Take(1, size * size / 4)
    let apply (first: int) (count: int) (others: Mat) =
        let pivotRows = Mat(spare.Data, count, others.Cols)
        Mat.copyTo (others.RowRange(first, count)) pivotRows
        Mat.clear (others.RowRange(first, count))
        Product.add 1.0 (a.ColRange(first, count)) pivotRows others
    let rec eliminate (first: int) (count: int) =
        if count <= Leaf then
            eliminateLeaf a swaps first (columns.RowRange(0, count))
        else
            let left = (count + Leaf) / (2 * Leaf) * Leaf
            eliminate first left
            apply first left (a.ColRange(first + left, count - left))
            eliminate (first + left) (count - left)
            apply (first + left) (count - left) (a.ColRange(first, left))
    eliminate 0 size
    for i in 0 .. size - 1 do
        for k in size - 1 .. -1 .. 0 do
            if swaps[k] <> k then
                swap a.Data (a.Offset + i * a.RowStep + k) (a.Offset + i * a.RowStep + swaps[k])
