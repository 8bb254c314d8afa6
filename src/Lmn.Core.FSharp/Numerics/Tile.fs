/// The innermost loops of products and triangular solves, at any width of register.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Tile

open System
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Threading

/// A Depth × Width block of the right factor fills half of a 512 KB cache.
[<Literal>]
let Depth = 256

[<Literal>]
let Width = 128

/// A left factor that is stored by columns is copied this many rows at a time, which uses whole cache lines.
[<Literal>]
let private Strip = 24

/// Room for the packed block of the right factor, a strip of the left factor, and one tile.
let private buffers =
    new ThreadLocal<Mat>(fun () ->
        let data = GC.AllocateArray<float>((Depth + 1) * (Width + Strip) + 8, pinned = true)
        let misalignment = int (Marshal.UnsafeAddrOfPinnedArrayElement(data, 0) % 64n) / 8
        Mat(data, 8 - misalignment, 1, data.Length - 8, 0, 1))

[<MethodImpl(MethodImplOptions.AggressiveInlining)>]
let private addRow<'L, 'V when 'L :> ILanes<'V>> (c: byref<float>) (at: int) (factor: 'V) (left: 'V) (right: 'V) =
    let row = &Unsafe.Add(&c, at)
    'L.Store(&row, 0, 'L.Fma(factor, left, 'L.Load(&row, 0)))
    'L.Store(&row, 'L.Count, 'L.Fma(factor, right, 'L.Load(&row, 'L.Count)))

/// Where six rows of the left factor lie: the steps to the next row and the next column.
[<Struct>]
type private Steps = { Down: int; Across: int }

/// Six rows of c += factor × (six rows of a) × (a panel of b, two vectors wide).
let private tile<'L, 'V when 'L :> ILanes<'V>>
    (depth: int)
    (factor: float)
    (a: byref<float>)
    (steps: Steps)
    (b: byref<float>)
    (bStep: int)
    (c: byref<float>)
    (cStep: int)
    =
    Simd.hot ()
    let a1 = &Unsafe.Add(&a, steps.Down)
    let a2 = &Unsafe.Add(&a1, steps.Down)
    let a3 = &Unsafe.Add(&a2, steps.Down)
    let a4 = &Unsafe.Add(&a3, steps.Down)
    let a5 = &Unsafe.Add(&a4, steps.Down)
    let mutable l0 = 'L.Fill 0.0
    let mutable l1 = l0
    let mutable l2 = l0
    let mutable l3 = l0
    let mutable l4 = l0
    let mutable l5 = l0
    let mutable r0 = l0
    let mutable r1 = l0
    let mutable r2 = l0
    let mutable r3 = l0
    let mutable r4 = l0
    let mutable r5 = l0
    let across, down, last = nativeint steps.Across, nativeint bStep, nativeint depth * nativeint bStep
    let mutable k = 0n
    let mutable offset = 0n
    while offset < last do
        let panel = &Unsafe.Add(&b, offset)
        let left = 'L.Load(&panel, 0)
        let right = 'L.Load(&panel, 'L.Count)
        let x = 'L.Fill(Unsafe.Add(&a, k))
        l0 <- 'L.Fma(x, left, l0)
        r0 <- 'L.Fma(x, right, r0)
        let x = 'L.Fill(Unsafe.Add(&a1, k))
        l1 <- 'L.Fma(x, left, l1)
        r1 <- 'L.Fma(x, right, r1)
        let x = 'L.Fill(Unsafe.Add(&a2, k))
        l2 <- 'L.Fma(x, left, l2)
        r2 <- 'L.Fma(x, right, r2)
        let x = 'L.Fill(Unsafe.Add(&a3, k))
        l3 <- 'L.Fma(x, left, l3)
        r3 <- 'L.Fma(x, right, r3)
        let x = 'L.Fill(Unsafe.Add(&a4, k))
        l4 <- 'L.Fma(x, left, l4)
        r4 <- 'L.Fma(x, right, r4)
        let x = 'L.Fill(Unsafe.Add(&a5, k))
        l5 <- 'L.Fma(x, left, l5)
        r5 <- 'L.Fma(x, right, r5)
        k <- k + across
        offset <- offset + down
    let scale = 'L.Fill factor
    addRow<'L, 'V> &c 0 scale l0 r0
    addRow<'L, 'V> &c cStep scale l1 r1
    addRow<'L, 'V> &c (2 * cStep) scale l2 r2
    addRow<'L, 'V> &c (3 * cStep) scale l3 r3
    addRow<'L, 'V> &c (4 * cStep) scale l4 r4
    addRow<'L, 'V> &c (5 * cStep) scale l5 r5

/// Copies b from the given column on into panels, each contiguous, padding the last with zeros.
let private pack<'L, 'V when 'L :> ILanes<'V>> (b: Mat) (start: int) (target: byref<float>) =
    Simd.hot ()
    let span, depth, rowStep, colStep = 2 * 'L.Count, b.Rows, b.RowStep, b.ColStep
    let source = &b.Data[b.Offset]
    let whole = if colStep = 1 then b.Cols / span * span else start
    for k in 0 .. depth - 1 do
        let mutable first = start
        while first < whole do
            let into = &Unsafe.Add(&target, first * depth + span * k)
            'L.Store(&into, 0, 'L.Load(&source, k * rowStep + first))
            'L.Store(&into, 'L.Count, 'L.Load(&source, k * rowStep + first + 'L.Count))
            first <- first + span
    let mutable first = whole
    while first < b.Cols do
        let panel = &Unsafe.Add(&target, first * depth)
        let count = min span (b.Cols - first)
        if count < span then
            MemoryMarshal.CreateSpan(&panel, span * depth).Clear()
        let column = &Unsafe.Add(&source, first * colStep)
        Simd.transpose count depth &column colStep rowStep &panel span
        first <- first + span

/// Copies rows of a into groups of six, each stored by columns.
let private gather (a: Mat) (top: int) (count: int) (target: byref<float>) =
    Simd.hot ()
    let rowStep, colStep, groups = a.RowStep, a.ColStep, count / 6
    let source = &a.Data[a.Offset + top * rowStep]
    let whole = if rowStep = 1 then 6 * groups else 0
    for k in 0 .. (if whole > 0 then a.Cols else 0) - 1 do
        for g in 0 .. groups - 1 do
            let from = &Unsafe.As<float, byte>(&Unsafe.Add(&source, k * colStep + 6 * g))
            Unsafe.CopyBlockUnaligned(&Unsafe.As<float, byte>(&Unsafe.Add(&target, 6 * (g * Depth + k))), &from, 48u)
    for i in whole .. count - 1 do
        let from = &Unsafe.Add(&source, i * rowStep)
        let into = &Unsafe.Add(&target, i / 6 * 6 * Depth + i % 6)
        for k in 0 .. a.Cols - 1 do
            Unsafe.Add(&into, 6 * k) <- Unsafe.Add(&from, k * colStep)

/// Adds the top left corner of a whole tile to c.
let private addEdge<'L, 'V when 'L :> ILanes<'V>> height width (edge: byref<float>) (c: byref<float>) (cStep: int) =
    Simd.hot ()
    for i in 0 .. height - 1 do
        let from = &Unsafe.Add(&edge, 2 * 'L.Count * i)
        let into = &Unsafe.Add(&c, i * cStep)
        let mutable j = 0
        while j + 'L.Count <= width do
            'L.Store(&into, j, 'L.Add('L.Load(&from, j), 'L.Load(&into, j)))
            j <- j + 'L.Count
        while j < width do
            Unsafe.Add(&into, j) <- Unsafe.Add(&into, j) + Unsafe.Add(&from, j)
            j <- j + 1

let private multiplyIn<'L, 'V when 'L :> ILanes<'V>> (factor: float) (a: Mat) (b: Mat) (c: Mat) (diagonal: int) =
    Simd.hot ()
    let span, depth, buffer = 2 * 'L.Count, a.Cols, buffers.Value
    let panels = &buffer.Data[buffer.Offset]
    let strip = &Unsafe.Add(&panels, Depth * Width)
    let edge = &Unsafe.Add(&strip, Strip * Depth)
    // A shallow b that few rows will use is not worth copying, and nor is a shallow a.
    let inPlace =
        if b.ColStep = 1 && b.RowStep > 0 && depth <= 32 && c.Rows <= 36 then
            c.Cols / span * span
        else
            0
    let direct = if a.ColStep = 1 || depth <= 32 then c.Rows / 6 * 6 else 0
    pack<'L, 'V> b inPlace &panels
    let mutable top = 0
    while top < c.Rows do
        let height, inStrip = min 6 (c.Rows - top), (top - direct) % Strip
        if top >= direct && inStrip = 0 then
            gather a top (min Strip (c.Rows - top)) &strip
        let left =
            if top < direct then
                &a.Data[a.Offset + top * a.RowStep]
            else
                &Unsafe.Add(&strip, inStrip * Depth)
        let steps =
            if top < direct then
                { Down = a.RowStep; Across = a.ColStep }
            else
                { Down = 1; Across = 6 }
        let mutable first = max 0 (top + diagonal) / span * span
        while first < c.Cols do
            let panel = if first < inPlace then &b.Data[b.Offset + first] else &Unsafe.Add(&panels, first * depth)
            let panelStep = if first < inPlace then b.RowStep else span
            let corner = &c.Data[c.Offset + top * c.RowStep + first]
            if height = 6 && first + span <= c.Cols then
                tile<'L, 'V> depth factor &left steps &panel panelStep &corner c.RowStep
            else
                MemoryMarshal.CreateSpan(&edge, 6 * span).Clear()
                tile<'L, 'V> depth factor &left steps &panel panelStep &edge span
                addEdge<'L, 'V> height (min span (c.Cols - first)) &edge &corner c.RowStep
            first <- first + span
        top <- top + 6

/// c += factor a b, where b is at most Depth × Width. Tiles wholly left of column (row + diagonal) are skipped.
let multiply (lanes: Lanes) (factor: float) (a: Mat) (b: Mat) (c: Mat) (diagonal: int) : unit =
    match lanes with
    | Lanes.Wide -> multiplyIn<WideLanes, _> factor a b c diagonal
    | Lanes.Usual -> multiplyIn<UsualLanes, _> factor a b c diagonal
    | Lanes.One -> multiplyIn<OneLane, _> factor a b c diagonal

/// Solves for as many runs of four vectors as fit from this column on, and gives the column after them.
let private substituteIn<'L, 'V when 'L :> ILanes<'V>> (lower: bool) (triangle: Mat) (b: Mat) (start: int) : int =
    Simd.hot ()
    let size, rowStep = triangle.Rows, b.RowStep
    let last = start + (b.Cols - start) / (4 * 'L.Count) * 4 * 'L.Count
    for step in 0 .. (if last > start then size else 0) - 1 do
        let i = if lower then step else size - 1 - step
        let first = if lower then 0 else i + 1
        let inverse = 'L.Fill(1.0 / triangle[i, i])
        let weights = &MemoryMarshal.GetReference(triangle.Row(i).Slice first)
        let mutable j = start
        while j < last do
            let top = &b.Data[b.Offset + j]
            let mutable s0 = 'L.Fill 0.0
            let mutable s1 = s0
            let mutable s2 = s0
            let mutable s3 = s0
            for k in 0 .. step - 1 do
                let x = 'L.Fill(Unsafe.Add(&weights, k))
                let solved = &Unsafe.Add(&top, (first + k) * rowStep)
                s0 <- 'L.Fma(x, 'L.Load(&solved, 0), s0)
                s1 <- 'L.Fma(x, 'L.Load(&solved, 'L.Count), s1)
                s2 <- 'L.Fma(x, 'L.Load(&solved, 2 * 'L.Count), s2)
                s3 <- 'L.Fma(x, 'L.Load(&solved, 3 * 'L.Count), s3)
            let row = &Unsafe.Add(&top, i * rowStep)
            'L.Store(&row, 0, 'L.Multiply(inverse, 'L.Subtract('L.Load(&row, 0), s0)))
            'L.Store(&row, 'L.Count, 'L.Multiply(inverse, 'L.Subtract('L.Load(&row, 'L.Count), s1)))
            'L.Store(&row, 2 * 'L.Count, 'L.Multiply(inverse, 'L.Subtract('L.Load(&row, 2 * 'L.Count), s2)))
            'L.Store(&row, 3 * 'L.Count, 'L.Multiply(inverse, 'L.Subtract('L.Load(&row, 3 * 'L.Count), s3)))
            j <- j + 4 * 'L.Count
    last

/// b ← triangle⁻¹ b, for a small triangle. Each width leaves the last columns to a narrower one.
let substitute (lanes: Lanes) (lower: bool) (triangle: Mat) (b: Mat) : unit =
    if b.ColStep <> 1 && b.Cols > 1 then
        invalidArg (nameof b) "The rows of a transposed view are not contiguous."
    Simd.hot ()
    let wide = if lanes.IsWide then substituteIn<WideLanes, _> lower triangle b 0 else 0
    let usual = if lanes.IsOne then 0 else substituteIn<UsualLanes, _> lower triangle b wide
    for j in substituteIn<OneLane, _> lower triangle b usual .. b.Cols - 1 do
        for step in 0 .. b.Rows - 1 do
            let i = if lower then step else b.Rows - 1 - step
            let first = if lower then 0 else i + 1
            let mutable rest = b[i, j]
            for k in first .. first + step - 1 do
                rest <- rest - triangle[i, k] * b[k, j]
            b[i, j] <- rest / triangle[i, i]
