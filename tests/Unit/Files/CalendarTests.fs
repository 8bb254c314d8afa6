/// Trends, seasons and regressors on calendars that close.
module CalendarTests

open System
open Expecto
open Lmn
open TempFiles

let private monday = DateTime(2024, 1, 1)
let private days (count: int) = [ for day in 0 .. count - 1 -> monday.AddDays(float day) ]
let private isWeekday (day: DateTime) =
    day.DayOfWeek <> DayOfWeek.Saturday && day.DayOfWeek <> DayOfWeek.Sunday
let private hours first last (day: DateTime) = [ for hour in first..last -> day.AddHours(float hour) ]
let private trading = days 200 |> List.filter (fun day -> isWeekday day && day.DayOfYear % 17 <> 0)

/// A function of the wall clock, with a little noise.
let private panelOf (level: DateTime -> float) (times: DateTime list) =
    let random = Random 1
    Panel(
        [ "A" ],
        array2D [ for time in times -> [ level time + 0.02 * (random.NextDouble() - 0.5) ] ],
        Timeline.FromDates times
    )

let private byWeekday (time: DateTime) = Double.SinPi(0.4 * float (int time.DayOfWeek))
let private byHour (time: DateTime) = Double.CosPi(float time.Hour / 4.0)

let private seasonal (period: float) = Gnar(Stages = [||], Seasons = [| Season(period, 1) |])

let private follows (level: DateTime -> float) (forecast: Forecast) =
    allNear 0.01 (forecast.Mean.Column 0) (Seq.map level forecast.Time.Dates) $"from {forecast.Time}"

let private read options (lines: string seq) = Panel.Read(stream (String.concat "\n" lines), options)

let private closures =
    [ "holidays", trading, 5.0, byWeekday
      "early closes",
      days 40
      |> List.filter isWeekday
      |> List.collect (fun day -> hours 9 (if day.Day % 9 = 0 then 12 else 16) day),
      8.0,
      byHour
      "short Saturdays",
      days 40
      |> List.collect (fun day ->
          hours
              9
              (if isWeekday day then 16
               elif day.DayOfWeek = DayOfWeek.Saturday then 11
               else 0)
              day),
      8.0,
      byHour
      "a week from Sunday to Thursday",
      days 90 |> List.filter (fun day -> int day.DayOfWeek < 5 && day.Day <> 10),
      5.0,
      byWeekday ]

[<Tests>]
let tests =
    testList
        "Calendars"
        [ for name, times, period, level in closures do
              test $"a season keeps its phase across {name}, in a saved model and on later rows" {
                  let panel = panelOf level times
                  Expect.equal (panel.RowCount, panel.MissingCount) (times.Length, 0) "No row is invented"
                  let model = Model.Parse((seasonal period).Fit(panel.Slice(0, times.Length / 2)).Model.ToJson())
                  follows level (model.Forecast(panel, 30))
                  follows level (model.Forecast(panelOf level (List.skip (times.Length - 3) times), 30))
                  let online = model.Online(panel, 30)
                  follows level (online.Update([ 0.0 ]).Forecast())
                  let backtest = model.Backtest(panel, BacktestOptions(Horizon = 3, Origins = 30, Baselines = false))
                  Expect.isLessThan backtest.Forecasters[0].Overall.MeanSquaredError 1e-4 "backtest"
              }
          test "forecasts keep to a short Saturday, and to a lunch break" {
              let _, times, _, _ = closures[2]
              let next = (Timeline.FromDates times).Continue(12).Labels
              Expect.sequenceEqual [ next[2]; next[3] ] [ "2024-02-10T11:00:00"; "2024-02-12T09:00:00" ] "Saturday"
              let split = days 4 |> List.collect (fun day -> hours 9 11 day @ hours 14 15 day)
              Expect.equal ((Timeline.FromDates split).Continue(4).Labels[3]) "2024-01-05T14:00:00" "lunch"
          }
          test "a season runs on through a holiday that only the regressor shows" {
              let wave (time: DateTime) = sin (float time.DayOfYear)
              let level time = byWeekday time + 2.0 * wave time
              let table = Panel([ "z" ], array2D [ for day in trading -> [ wave day ] ], Timeline.FromDates trading)
              let spec = Gnar(Stages = [||], Seasons = [| Season(5.0, 1) |], Regressors = Regressors.Common table)
              let forecast = spec.Fit(panelOf level trading[..99]).Forecast 30
              Expect.sequenceEqual forecast.Time.Dates trading[100..129] "open days"
              follows level forecast
          }
          test "a format 1 model of irregular times still counts rows" {
              let model =
                  Model.Parse
                      """{"format": 1, "model": "gnar", "nodes": ["A"], "alpha": [], "variance": [1],
                          "effects": [{"term": "trend", "coefficients": [1]}],
                          "origin": {"time": "2024-01-01", "unit": "irregular", "size": 1}}"""
              near 1e-9 (model.Forecast(panelOf byWeekday trading, 1).Mean[0, 0]) (float trading.Length) "trend"
          }
          test "a period in wall-clock steps or trading days is pointed out" {
              let _, times, _, _ = closures[1]
              noted "probably 8, not 24" ((seasonal 24.0).Fit(panelOf byHour times).Warnings)
              noted "probably 260.89, not 252" ((seasonal 252.0).Fit(panelOf byWeekday trading).Warnings)
              Expect.isEmpty ((seasonal 5.0).Fit(panelOf byWeekday trading).Warnings) "a week"
          }
          test "cut rows keep their numbers, so a trend fits them all" {
              for heading, time in [ "A", (fun _ -> ""); "time,A", (fun t -> $"{1990.0 + float t / 12.0:F3},") ] do
                  let lines = heading :: [ for t in 1..60 -> $"{time t}{float t + 0.01 * sin (float (t * t))}" ]
                  let model =
                      Gnar(Stages = [||], Trend = Sharing.Global).Fit(read (PanelOptions(Rows = "21..40")) lines).Model
                  near 0.02 (model.Forecast(read (PanelOptions()) lines, 1).Mean[0, 0]) 61.0 heading
          }
          test "opening hours keep to the local clock when it changes" {
              let zone = TimeZoneInfo.FindSystemTimeZoneById "America/New_York"
              let times = days 89 |> List.skip 49 |> List.filter isWeekday |> List.collect (hours 9 16)
              let random = Random 1
              let lines (stamp: DateTime -> string) =
                  "time,A" :: [ for time in times -> $"{stamp time},{byHour time + 0.001 * random.NextDouble()}" ]
              for options, stamp in
                  [ PanelOptions(TimeZone = zone), (fun (time: DateTime) -> time.ToString "s")
                    PanelOptions(), (fun time -> DateTimeOffset(time, zone.GetUtcOffset time).ToString "O") ] do
                  let panel = read options (lines stamp)
                  let forecast = Model.Parse((seasonal 8.0).Fit(panel.Slice(0, 80)).Model.ToJson()).Forecast(panel, 1)
                  Expect.equal forecast.Time.Labels[0] "2024-04-01T13:00:00Z" "Monday at nine"
                  near 0.01 forecast.Mean[0, 0] (byHour (monday.AddHours 9.0)) "phase"
          }
          test "each node passes twice through the hour when the clocks go back" {
              let lines =
                  "time,site,y"
                  :: [ for site in [ "A"; "B" ] do
                           for y, hour in List.indexed [ 1; 2; 2; 3 ] -> $"2023-10-29 0{hour}:00,{site},{y}" ]
              let berlin = PanelOptions(TimeZone = TimeZoneInfo.FindSystemTimeZoneById "Europe/Berlin")
              Expect.sequenceEqual ((read berlin lines).Values.Column 1) [ 0.0; 1.0; 2.0; 3.0 ] "in order"
              rejected [ "skipped" ] (fun () -> read berlin [ "time,A"; "2023-03-26 02:00,1"; "2023-03-26 03:00,2" ])
              let spring = "time,A" :: [ for hour in [ 0; 1; 3; 4 ] -> $"2023-03-26 0{hour}:00,1" ]
              noted "daylight saving" (read (PanelOptions()) spring).Notes
              Expect.equal (read berlin spring).RowCount 4 "No hour is lost in spring"
          }
          test "a monthly regressor meets months that are labelled by their last weekday" {
              let months = [ for month in 0..29 -> monday.AddMonths month ]
              let last (month: DateTime) =
                  [ for back in 1..3 -> month.AddMonths(1).AddDays(float -back) ] |> List.find isWeekday
              let wave (time: DateTime) = sin (float (time.Month * time.Year))
              let table = Panel([ "z" ], array2D [ for month in months -> [ wave month ] ], Timeline.FromDates months)
              let fit =
                  Gnar(Stages = [||], Regressors = Regressors.Common table)
                      .Fit(panelOf wave (List.map last months[..23]))
              Expect.sequenceEqual (fit.Forecast 6).Time.Dates (List.map last months[24..]) "times"
              follows wave (fit.Forecast 6)
          } ]
