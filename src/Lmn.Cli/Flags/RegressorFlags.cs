using System.CommandLine;

namespace Lmn.Cli;

/// <summary>A flag that names files of regressors.</summary>
internal sealed class RegressorFlags(
    Verb verb,
    string flag = "--regressors",
    string help = "A table whose columns are regressors common to all nodes, or with NAME= one regressor with a column per node. "
        + "Rows are matched by time. May be repeated.")
{
    private readonly Option<string[]> files = verb.Repeated(flag, "[NAME=]FILE", help, text => text);

    /// <summary>Null when the flag was not given.</summary>
    public Regressors? Read(ParseResult line, Terminal terminal, DataFlags data)
    {
        Panel Load(string path)
        {
            var (table, name) = (data.ReadRegressors(path, line).AsRegressors, FileContext.Current.NameOf(path));
            terminal.Note(table.Notes.Except(table.Warnings).Select(note => $"{name}: {note}"));
            terminal.Warn(table.Warnings.Select(warning => $"{name}: {warning}"));
            return table;
        }

        Regressors One(string text) =>
            !File.Exists(text) && text.Split('=', 2) is [var name, var path] ? Regressors.PerNode(name, Load(path)) : Regressors.Common(Load(text));
        return Verb.Given(line, files)?.Select(One).Aggregate((all, more) => all.And(more));
    }
}
