namespace Lmn;

/// <summary>Reads the study file: a header line, then a line for each replicate. A header may come again, as in files joined end to end.</summary>
internal static class StudyReader
{
    /// <summary>The ledger, and how many of the bytes are sound: all but a last line that was cut short.</summary>
    public static (Ledger Ledger, int Length) Read(byte[] bytes)
    {
        int whole = bytes.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1;
        if (whole == 0 || !IsTorn(bytes[whole..]) || bytes.AsSpan(0, whole).Contains((byte)0))
        {
            return (Parse(bytes), bytes.Length);
        }

        var ledger = Parse(bytes[..whole]);
        ledger.Notes.Add("The last line of the study file was cut short, and is passed over.");
        return (ledger, whole);
    }

    private static bool IsTorn(byte[] tail)
    {
        try
        {
            _ = TextDecoder.Decode(tail, null) is var text && string.IsNullOrWhiteSpace(text) ? null : JsonField.Parse(text, ErrorKind.File);
            return false;
        }
        catch (LmnException)
        {
            return true;
        }
    }

    private static Ledger Parse(byte[] bytes)
    {
        Ledger? ledger = null;
        foreach (var (index, line) in TextDecoder.Decode(bytes, null).Split('\n').Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            try
            {
                ledger = Take(ledger, line);
            }
            catch (LmnException error)
            {
                bool replaceable = ledger is not null && error.Kind == ErrorKind.File;
                var fix = replaceable ? Advice.Of($"{error.Advice} Or delete that line, and run the study again to replace it.") : error.Advice;
                throw new LmnException(error.Kind, $"Line {index + 1}: {error.Cause}", fix, error) { Row = index + 1 };
            }
        }

        return ledger ?? throw NotAStudy();
    }

    private static Ledger Take(Ledger? ledger, string line)
    {
        JsonField field;
        try
        {
            field = JsonField.Parse(line, ErrorKind.File);
        }
        catch (LmnException error)
        {
            throw ledger is null ? NotAStudy() : new LmnException(ErrorKind.File, "It is not valid JSON.", "Correct it.", error);
        }

        if (ledger is null)
        {
            return Header(field);
        }

        if (field.Find("format") is null)
        {
            ledger.Add(Entry(field.Only("case", "replicate", "results"), ledger));
        }
        else
        {
            ledger.Absorb(Header(field));
        }

        return ledger;
    }

    private static LmnException NotAStudy() =>
        new(ErrorKind.File, "This is not a study file.", $"Name one that {RemedyKind.RunStudy} wrote, or a new one.");

    private static Ledger Header(JsonField header)
    {
        if (header.Find("format")?.Integer is > StudyWriter.Format and int format)
        {
            string cause = $"The study file has format {format}, and this version of Lmn reads format {StudyWriter.Format}.";
            throw new LmnException(ErrorKind.Setting, cause, "It was saved by a newer version: upgrade Lmn.");
        }

        string name = header.Find("format")?.Integer == StudyWriter.Format && header.Find("study") is { } named ? named.Text : throw NotAStudy();
        var study = name == ModelStudy.Title ? OfModel(header) : Study.Find(name, new(null, header.Find("data")?.Text ?? ""));
        header.Only(["format", "study", "seed", "replicates", .. study.Settings.Select(setting => setting.Name)]);
        return new(study, header["seed"].Integer, header["replicates"].Integer);
    }

    private static Study OfModel(JsonField header) => Study.Of(
        ModelReader.Read(header["model"]), header["lengths"].Items.Select(item => item.Integer), header["method"].Choice<LikelihoodMethod>());

    private static Entry Entry(JsonField line, Ledger ledger)
    {
        string name = line["case"].Text;
        var item = ledger.Study.Cases.FirstOrDefault(item => item.Name == name) ?? throw line["case"].Expected("a case of this study");
        var (replicate, results) = (line["replicate"].Integer, line["results"].Items);
        return replicate < 1 || replicate > ledger.Replicates ? throw line["replicate"].Expected($"from 1 to {ledger.Replicates}")
            : results.Count != item.Arms.Count ? throw line["results"].Expected($"a list of {item.Arms.Count}")
            : new(item, replicate, [.. item.Arms.Zip(results, Result)]);
    }

    private static Outcome Result(Arm arm, JsonField result)
    {
        if (result["name"].Text != arm.Name)
        {
            throw result["name"].Expected($"'{arm.Name}'");
        }

        IReadOnlyList<double> Values((string Name, int Count) measure) => result[measure.Name].Numbers is var values && values.Count == measure.Count
            ? values
            : throw result[measure.Name].Expected($"a list of {measure.Count}");
        return result.Only(["name", "termination", "failure", .. arm.Measures.Select(measure => measure.Name)]).Find("failure") is { } failure
            ? Outcome.Failed(Vocabulary.FromFile(failure.Text))
            : new(result.Find("termination")?.Choice<Termination>(), [.. arm.Measures.Select(Values)]);
    }
}
