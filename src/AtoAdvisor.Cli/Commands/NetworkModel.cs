using AtoAdvisor.Core.Duties;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.State;

namespace AtoAdvisor.Cli.Commands;

/// <summary>Reads what has been learned for use on a whole network.</summary>
internal static class NetworkModel
{
    /// <param name="path">A vehicle's <c>ground.json</c>, or a model that was learned on one of the lines.</param>
    public static GroundModel Read(string path, IReadOnlyList<Track> lines, Train train, Action<string> warn)
    {
        if (JsonInput.Read(path).Optional("format")?.Text() == GroundFile.Format)
        {
            return GroundFile.Read(path, train) ?? throw new InputException(path, "was learned with another train.");
        }

        InputException? refusal = null;
        foreach (Track line in lines)
        {
            try
            {
                return GroundModel.None.With(line, train, ModelFile.Read(path, line, train, warn));
            }
            catch (InputException error)
            {
                refusal = error;
            }
        }

        throw new InputException($"The model fits no line of the network. {refusal?.Message}");
    }
}
