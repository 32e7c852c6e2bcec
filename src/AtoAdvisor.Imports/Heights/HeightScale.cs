using System.Text;
using System.Xml.Linq;
using AtoAdvisor.Formats.Input;

namespace AtoAdvisor.Imports.Heights;

/// <summary>From a GeoTIFF's stored values to metres: times the factor, plus the offset, in the unit.</summary>
internal sealed record HeightScale(double Factor, double Offset, double UnitM = 1)
{
    private const int VerticalSystemKey = 4096;
    private const int VerticalUnitKey = 4099;
    private const double FootM = 0.3048;
    private const double SurveyFootM = 1200.0 / 3937;

    /// <param name="keys">The file's GeoKeys.</param>
    /// <param name="metadata">GDAL's, as XML.</param>
    /// <param name="tied">By the standard's own tags. GDAL's metadata comes first.</param>
    public static HeightScale Of(string path, Dictionary<int, int> keys, string? metadata, HeightScale tied)
    {
        XElement[] items = string.IsNullOrEmpty(metadata)
            ? []
            : [.. SafeXml.Load(path, Encoding.UTF8.GetBytes(metadata)).Elements("Item")];
        double unitM = Item("unittype") is [_, ..] unit ? NamedUnitM(path, unit) : CodedUnitM(path, keys);
        return new HeightScale(Number("scale") ?? tied.Factor, Number("offset") ?? tied.Offset, unitM);

        string? Item(string role) => items.FirstOrDefault(item => item.Attribute("role")?.Value == role)?.Value.Trim();

        double? Number(string role) =>
            Item(role) is not { } text ? null
            : NumberText.TryRead(text, DecimalMark.Point, out double value) is { } fault
                ? throw new InputException(path, $"its {role}: {fault}")
            : value;
    }

    public double HeightM(double value) => (Factor * value + Offset) * UnitM;

    private static double NamedUnitM(string path, string unit) =>
        unit.ToLowerInvariant().Replace("meter", "metre", StringComparison.Ordinal).TrimEnd('s') switch
        {
            "m" or "metre" => 1,
            "dm" or "decimetre" => 0.1,
            "cm" or "centimetre" => 0.01,
            "mm" or "millimetre" => 0.001,
            "ft" or "foot" or "feet" => FootM,
            "us survey foot" or "us-ft" or "ftu" or "foot_u" => SurveyFootM,
            _ => throw UnknownUnit(path, $"'{Spelling.Shorten(unit)}'"),
        };

    /// <summary>By the EPSG's codes. The systems that are named here are the American ones in feet.</summary>
    private static double CodedUnitM(string path, Dictionary<int, int> keys) =>
        (keys.GetValueOrDefault(VerticalUnitKey), keys.GetValueOrDefault(VerticalSystemKey)) switch
        {
            (9002, _) or (0, 8228) => FootM,
            (9003, _) or (0, 5702 or 6360) => SurveyFootM,
            (1033, _) => 0.01,
            (1025, _) => 0.001,
            (9001 or 0, _) => 1,
            (int code, _) => throw UnknownUnit(path, $"the unit of code {code}"),
        };

    private static InputException UnknownUnit(string path, string unit) =>
        new(path, $"its heights are in {unit}, which is not known. Convert them to metres.");
}
