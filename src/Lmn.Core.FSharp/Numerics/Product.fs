/// Dense matrix products, blocked for the caches around one register tile of six rows by two vectors.
[<RequireQualifiedAccess>]
module internal Lmn.Core.Product

open System
open System.Numerics
open System.Runtime.CompilerServices
open System.Runtime.InteropServices
open System.Threading
open Lmn.Core.Simd

/// A Depth × Width block of the right factor fills half of a 1 MB cache.
[<Literal>]
let private Depth = 256

[<Literal>]
let private Width = 240

/// Room for the packed block of the right factor, six rows of the left factor, and one tile.
let private buffers =
    new ThreadLocal<Mat>(fun () ->
        let data = GC.AllocateArray<float>((Depth + 1) * (Width + 16) + 8, pinned = true)
        let misalignment = int (Marshal.UnsafeAddrOfPinnedArrayElement(data, 0) % 64n) / 8
        Mat(data, 8 - misalignment, 1, data.Length - 8, 0, 1))

let inline private addRow (c: byref<float>) (at: int) (factor: Vector<float>) left right =
    store &c at (fma factor left (load &c at))
    store &c (at + Vector<float>.Count) (fma factor right (load &c (at + Vector<float>.Count)))

/// Six rows of c += factor × (six rows of a) × (a panel of b, two vectors wide).
[<MethodImpl(Hot)>]
let private tile
    (depth: int)
    (factor: float)
    (a: byref<float>)
    (aStep: int)
    (b: byref<float>)
    (bStep: int)
    (c: byref<float>)
    cStep
    =
    let a1 = &Unsafe.Add(&a, aStep)
    let a2 = &Unsafe.Add(&a1, aStep)
    let a3 = &Unsafe.Add(&a2, aStep)
    let a4 = &Unsafe.Add(&a3, aStep)
    let a5 = &Unsafe.Add(&a4, aStep)
    let mutable l0 = Vector<float>.Zero
    let mutable l1 = Vector<float>.Zero
    let mutable l2 = Vector<float>.Zero
    let mutable l3 = Vector<float>.Zero
    let mutable l4 = Vector<float>.Zero
    let mutable l5 = Vector<float>.Zero
    let mutable r0 = Vector<float>.Zero
    let mutable r1 = Vector<float>.Zero
    let mutable r2 = Vector<float>.Zero
    let mutable r3 = Vector<float>.Zero
    let mutable r4 = Vector<float>.Zero
    let mutable r5 = Vector<float>.Zero
    let mutable k = 0n
    let mutable offset = 0n
    while k < nativeint depth do
        let panel = &Unsafe.Add(&b, offset)
        let left = load &panel 0
        let right = load &panel Vector<float>.Count
        let x = Vector<float>(Unsafe.Add(&a, k))
        l0 <- fma x left l0
        r0 <- fma x right r0
        let x = Vector<float>(Unsafe.Add(&a1, k))
        l1 <- fma x left l1
        r1 <- fma x right r1
        let x = Vector<float>(Unsafe.Add(&a2, k))
        l2 <- fma x left l2
        r2 <- fma x right r2
        let x = Vector<float>(Unsafe.Add(&a3, k))
        l3 <- fma x left l3
        r3 <- fma x right r3
        let x = Vector<float>(Unsafe.Add(&a4, k))
        l4 <- fma x left l4
        r4 <- fma x right r4
        let x = Vector<float>(Unsafe.Add(&a5, k))
        l5 <- fma x left l5
        r5 <- fma x right r5
        k <- k + 1n
        offset <- offset + nativeint bStep
    let scale = Vector<float> factor
    addRow &c 0 scale l0 r0
    addRow &c cStep scale l1 r1
    addRow &c (2 * cStep) scale l2 r2
    addRow &c (3 * cStep) scale l3 r3
    addRow &c (4 * cStep) scale l4 r4
    addRow &c (5 * cStep) scale l5 r5

/// Copies b from the given column on into panels, each contiguous, padding the last with zeros.
[<MethodImpl(Hot)>]
let private pack (b: Mat) (start: int) (target: byref<float>) =
    let half = Vector<float>.Count
    let depth, rowStep, colStep = b.Rows, b.RowStep, b.ColStep
    let source = &b.Data[b.Offset]
    for first in start .. 2 * half .. b.Cols - 1 do
        let panel = &Unsafe.Add(&target, first * depth)
        let count = min (2 * half) (b.Cols - first)
        if colStep = 1 && count = 2 * half then
            for k in 0 .. depth - 1 do
                store &panel (2 * half * k) (load &source (k * rowStep + first))
                store &panel (2 * half * k + half) (load &source (k * rowStep + first + half))
        else
            if count < 2 * half then
                MemoryMarshal.CreateSpan(&panel, 2 * half * depth).Clear()
            for j in 0 .. count - 1 do
                let column = &Unsafe.Add(&source, (first + j) * colStep)
                for k in 0 .. depth - 1 do
                    Unsafe.Add(&panel, 2 * half * k + j) <- Unsafe.Add(&column, k * rowStep)

/// Copies up to six rows of a into contiguous rows, Depth apart.
[<MethodImpl(Hot)>]
let private gather (a: Mat) (top: int) (count: int) (target: byref<float>) =
    let rowStep, colStep = a.RowStep, a.ColStep
    let source = &a.Data[a.Offset + top * rowStep]
    for i in 0 .. count - 1 do
        let from = &Unsafe.Add(&source, i * rowStep)
        let into = &Unsafe.Add(&target, i * Depth)
        for k in 0 .. a.Cols - 1 do
            Unsafe.Add(&into, k) <- Unsafe.Add(&from, k * colStep)

/// One cache block. Tiles wholly left of column (row + diagonal) are skipped.
[<MethodImpl(Hot)>]
let private block (factor: float) (a: Mat) (b: Mat) (c: Mat) (diagonal: int) =
    let span = 2 * Vector<float>.Count
    let buffer = buffers.Value
    let panels = &buffer.Data[buffer.Offset]
    let strip = &Unsafe.Add(&panels, Depth * Width)
    let edge = &Unsafe.Add(&strip, 6 * Depth)
    let depth = a.Cols
    // A shallow b that few rows will use is not worth copying.
    let inPlace = if b.ColStep = 1 && depth <= 32 && c.Rows <= 36 then c.Cols / span * span else 0
    pack b inPlace &panels
    for top in 0..6 .. c.Rows - 1 do
        let height = min 6 (c.Rows - top)
        let direct = a.ColStep = 1 && height = 6
        if not direct then
            gather a top height &strip
        let left = if direct then &a.Data[a.Offset + top * a.RowStep] else &strip
        let step = if direct then a.RowStep else Depth
        for first in max 0 (top + diagonal) / span * span .. span .. c.Cols - 1 do
            let panel = if first < inPlace then &b.Data[b.Offset + first] else &Unsafe.Add(&panels, first * depth)
            let panelStep = if first < inPlace then b.RowStep else span
            let corner = &c.Data[c.Offset + top * c.RowStep + first]
            let width = min span (c.Cols - first)
            if height = 6 && width = span then
                tile depth factor &left step &panel panelStep &corner c.RowStep
            else
                MemoryMarshal.CreateSpan(&edge, 6 * span).Clear()
                tile depth factor &left step &panel panelStep &edge span
                for i in 0 .. height - 1 do
                    if width = span then
                        addRow
                            &corner
                            (i * c.RowStep)
                            Vector<float>.One
                            (load &edge (i * span))
                            (load &edge (i * span + span / 2))
                    else
                        for j in 0 .. width - 1 do
                            let cell = &Unsafe.Add(&corner, i * c.RowStep + j)
                            cell <- cell + Unsafe.Add(&edge, i * span + j)

let private blocked (upper: bool) (factor: float) (a: Mat) (b: Mat) (c: Mat) =
    if a.Cols <> b.Rows || a.Rows <> c.Rows || b.Cols <> c.Cols then
        invalidArg (nameof c) "The shapes of the factors and the product do not agree."
    let columns first width =
        let height = if upper then min c.Rows (first + width) else c.Rows
        for k in 0..Depth .. a.Cols - 1 do
            Cancellation.check ()
            let depth = min Depth (a.Cols - k)
            let diagonal = if upper then -first else -c.Rows
            block
                factor
                (a.Block(0, k, height, depth))
                (b.Block(k, first, depth, width))
                (c.Block(0, first, height, width))
                diagonal
    if c.Rows > 0 && c.Cols > 0 then
        let cost = 2.0 * float c.Rows * float c.Cols * float a.Cols
        if c.Cols <= Width && cost < Work.Worthwhile then
            columns 0 c.Cols
        else
            // An even number of equal runs, a whole number of tiles wide, keeps two cores equally busy.
            let count = 2 * ((c.Cols + 2 * Width - 1) / (2 * Width))
            Work.runs cost c.Cols ((c.Cols + 16 * count - 1) / (16 * count) * 16) columns

/// c += factor a b
let rec add (factor: float) (a: Mat) (b: Mat) (c: Mat) : unit =
    if c.ColStep <> 1 && c.RowStep = 1 then
        add factor b.T a.T c.T
    elif c.Cols = 1 && a.ColStep = 1 && b.RowStep = 1 then
        let column = b.T.Row 0
        for i in 0 .. c.Rows - 1 do
            c[i, 0] <- c[i, 0] + factor * dot (a.Row i) column
    else
        blocked false factor a b c

/// As add, for a symmetric product: the upper triangle of c is right, and the rest is left undefined.
let addUpper (factor: float) (a: Mat) (b: Mat) (c: Mat) : unit = blocked true factor a b c

/// a b, in a pooled matrix.
let into (scratch: Scratch) (a: Mat) (b: Mat) : Mat =
    let c = scratch.Zeros(a.Rows, b.Cols)
    add 1.0 a b c
    c

/// a b
let times (a: Mat) (b: Mat) : Mat =
    let c = Mat(a.Rows, b.Cols)
    add 1.0 a b c
    c

/// a aᵀ
let gram (a: Mat) : Mat =
    let c = Mat(a.Rows, a.Rows)
    // A few long rows do not repay their packing.
    if a.Rows <= 12 && a.ColStep = 1 then
        Mat.fill c (fun i l -> if l >= i then dot (a.Row i) (a.Row l) else 0.0)
    else
        addUpper 1.0 a a.T c
    Mat.mirrorUpper c
    c
