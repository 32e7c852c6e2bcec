using System.Globalization;
using System.Xml.Linq;

namespace AtoAdvisor.Formats.Sfera;

/// <summary>
/// What decides which limits hold for a train. Each answer is null where its characteristics do not say.
/// </summary>
/// <param name="features">Null if no source has them.</param>
internal sealed class TrainCategory(XElement? features)
{
    /// <summary>The line categories of EN 15528 as ETCS orders them, from the lightest.</summary>
    private static readonly List<string> AxleLoads =
    [
        "A",
        "HS17",
        "B1",
        "B2",
        "C2",
        "C3",
        "C4",
        "D2",
        "D3",
        "D4",
        "D4XL",
        "E4",
        "E5",
    ];

    /// <summary>A category's name has its millimetres in it.</summary>
    public double? CantDeficiencyMm => Millimetres(Values("NC_CDTrain").FirstOrDefault());

    public static double? Millimetres(string? category) =>
        double.TryParse([.. (category ?? "").Where(char.IsAsciiDigit)], CultureInfo.InvariantCulture, out double mm)
            ? mm
            : null;

    public bool? IsAsHeavyAs(string? axleLoad)
    {
        int own = AxleLoads.IndexOf(Values("axleLoadCategory").FirstOrDefault() ?? "");
        int from = AxleLoads.IndexOf(axleLoad ?? "");
        return own < 0 || from < 0 ? null : own >= from;
    }

    /// <param name="category">It names one by the international code or the network's own.</param>
    public bool? IsOf(XElement category)
    {
        bool?[] answers =
        [
            Has("NC_Train", category.Text("SSP_NC_DIFF") ?? category.Text("NC_Train")),
            Has("trainCategoryCode", category.Text("trainCategoryCode")),
            Has("NC_CDTrain", category.Text("NC_CDTrain")),
        ];
        return answers.Max();
    }

    private bool? Has(string name, string? value) =>
        value is null || Values(name) is not [_, ..] own ? null : own.Contains(value);

    private string[] Values(string name) =>
        [.. features?.DescendantsAndSelf().Select(element => element.Text(name)).OfType<string>() ?? []];
}
