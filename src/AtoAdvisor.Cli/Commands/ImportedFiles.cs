using AtoAdvisor.Cli.Reports;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Output;
using AtoAdvisor.Formats.Timetables;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.Imports;

namespace AtoAdvisor.Cli.Commands;

/// <summary>The texts of an import's files. Each has been opened by the reader that every other command uses.</summary>
internal static class ImportedFiles
{
    /// <returns>By the files' names.</returns>
    public static Dictionary<string, string> Of(ImportResult result)
    {
        Dictionary<string, string> texts = [];
        if (result.Line is { } line)
        {
            texts[ImportSummary.TrackName] = TrackOutput.Json(line.Track);
        }

        if (result.Line?.Timetable is { } timetable)
        {
            texts[ImportSummary.TimetableName] = TimetableOutput.Csv(timetable);
        }

        if (result.Train is { } train)
        {
            texts[ImportSummary.TrainName] = TrainOutput.Json(train, result.TrainSource);
        }

        DirectoryInfo trial = InputException.Guard(Path.GetTempPath(), "written", () =>
            Directory.CreateTempSubdirectory("ato-")
        );
        try
        {
            ReadBack(texts, trial.FullName);
            return texts;
        }
        finally
        {
            trial.Delete(recursive: true);
        }
    }

    private static void ReadBack(Dictionary<string, string> texts, string folder)
    {
        foreach ((string name, string text) in texts)
        {
            OutputFile.Write(In(name), text);
        }

        try
        {
            if (texts.ContainsKey(ImportSummary.TrainName))
            {
                TrainFile.Read(In(ImportSummary.TrainName));
            }

            Track? track = texts.ContainsKey(ImportSummary.TrackName)
                ? TrackFile.Read(In(ImportSummary.TrackName))
                : null;
            if (texts.ContainsKey(ImportSummary.TimetableName))
            {
                TimetableFile.Read(In(ImportSummary.TimetableName), track!, TimeZoneInfo.Utc, journeyStart: null);
            }
        }
        catch (InputException error)
        {
            string cause = error.Message.Replace(folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
            throw new InputException(
                $"Nothing was written, since the sources give a file that cannot be read. {cause}"
            );
        }

        string In(string name) => Path.Combine(folder, name);
    }
}
