module RecordTests

open System
open Expecto
open Lmn
open Shown

type private Reading = { Day: DateOnly; Site: string; Speed: float option }

[<Tests>]
let tests =
    testList
        "records from F#"
        [ test "None is a missing cell" {
              let readings =
                  [ { Day = DateOnly(2024, 1, 31); Site = "A"; Speed = None }
                    { Day = DateOnly(2024, 1, 30); Site = "A"; Speed = Some 1.5 } ]
              let panel = Panel.FromRecords(readings, _.Day, _.Site, _.Speed)
              Expect.equal (csv panel) "time,A|2024-01-30,1.5|2024-01-31," "panel"
          }

          test "lambdas need no annotations, and values no conversion" {
              let years = [ 1990; 1991 ]
              let shown (value: int -> 'T) =
                  csv (Panel.FromRecords(years, (fun year -> year), (fun _ -> "A"), value))
              Expect.equal (shown float) "time,A|1990,1990|1991,1991" "float"
              Expect.equal (shown (fun year -> Some(year % 2))) "time,A|1990,0|1991,1" "int option"
              let late year = if year > 1990 then ValueSome 0.5 else ValueNone
              Expect.equal (shown late) "time,A|1990,|1991,0.5" "voption"
          } ]
