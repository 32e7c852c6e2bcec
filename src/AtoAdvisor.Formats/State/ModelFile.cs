using System.Text.Json;
using AtoAdvisor.Core.Estimation;
using AtoAdvisor.Core.Model;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Output;

namespace AtoAdvisor.Formats.State;

/// <summary>A learned model, as a file and as the <c>estimate</c> message.</summary>
public static class ModelFile
{
    private const string Format = "ato-model";
    private const int Version = 2;

    // The message keeps to the stretches about the train, so that it stays small on a long line.
    private const int MostBinsInMessage = 2000;

    /// <summary>For just these files of a track and a train.</summary>
    public static void Write(string path, LearnedModel model, ulong fingerprint) =>
        Write(path, model, fingerprint, basis: null);

    /// <summary>With what it rests on, so that it outlasts other edits of the track and the train.</summary>
    public static void Write(string path, LearnedModel model, Track track, Train train) =>
        Write(path, model, Fingerprint.Of(track, train), new ModelBasis(track, train));

    public static LearnedModel Read(string path, Track track, Train train) => Read(path, track, train, _ => { });

    /// <param name="warn">Hears of stretches whose forces are left out, since the track has changed there.</param>
    public static LearnedModel Read(string path, Track track, Train train, Action<string> warn)
    {
        JsonInput file = JsonInput.Read(path).RequireFormat(Format, Version);
        LearnedModel model = ReadMembers(file);
        if (file["line"].Text() != Fingerprint.Text(Fingerprint.Of(track, train)))
        {
            JsonInput basis = file.Optional("basis")
                ?? throw file.Fault(
                    "was learned for another track or train, or before an edit of them. "
                        + "Use the same files, or run 'ato learn' again."
                );
            model = new ModelBasis(track, train).WhatHolds(model, basis, said => warn($"{path}: {said}"));
        }

        return model.MassKg?.Value / train.MassKg is < 0.5 or > 2
            ? throw file["mass_t"].Fault($"is not plausible for a train of {train.MassKg / 1000:0.#} t.")
            : model;
    }

    public static byte[] Message(LearnedModel model, Train nominal, double timeS, double positionM) =>
        JsonOutput.Bytes(json =>
        {
            json.WriteNumber("schema", AdviceMessage.Schema);
            json.Time("time", timeS);
            json.Number("nominal_mass_t", nominal.MassKg / 1e3, 3);
            WriteMembers(
                json,
                model with
                {
                    Resistance =
                    [
                        .. model
                            .Resistance.OrderBy(bin => Math.Abs(bin.FromM - positionM))
                            .Take(MostBinsInMessage)
                            .OrderBy(bin => (bin.Direction, bin.FromM)),
                    ],
                }
            );
        });

    /// <summary>
    /// Rounded to whole kilograms, watts and newtons. <see cref="Rounded"/> gives what reading them back gives.
    /// </summary>
    public static void WriteMembers(Utf8JsonWriter json, LearnedModel model)
    {
        json.Number("mass_t", model.MassKg?.Value / 1e3, 3);
        json.Number("mass_sigma_t", model.MassKg?.Sigma / 1e3, 3);
        json.Number("auxiliary_kw", model.AuxiliaryW?.Value / 1e3, 3);
        json.Number("auxiliary_sigma_kw", model.AuxiliaryW?.Sigma / 1e3, 3);
        json.Number("running_resistance_kn", model.RunningN?.Value / 1e3, 3);
        json.Number("running_resistance_sigma_kn", model.RunningN?.Sigma / 1e3, 3);
        json.Number("receptivity_percent", 100 * model.Receptivity?.Value, 1);
        json.Number("receptivity_sigma_percent", 100 * model.Receptivity?.Sigma, 1);
        json.Number("fixed_loss_kw", model.Losses.FixedW / 1e3, 3);
        json.Number("full_force_loss_kw", model.Losses.FullForceW / 1e3, 3);
        json.Objects("extra_resistance", model.Resistance, bin =>
        {
            json.Number("from_m", bin.FromM, 3);
            json.Number("to_m", bin.ToM, 3);
            json.WriteNumber("direction", bin.Direction.Sign());
            json.Number("force_kn", bin.ForceN / 1e3, 3);
            json.Number("sigma_kn", bin.SigmaN / 1e3, 3);
            json.Number("seen_s", bin.SeenS, 0);
        });
    }

    public static LearnedModel Rounded(LearnedModel model) =>
        ReadMembers(JsonInput.Parse(JsonOutput.Text(json => WriteMembers(json, model)), "the model"));

    internal static LearnedModel ReadMembers(JsonInput file)
    {
        file.AllowOnly([
            "format",
            "version",
            "line",
            "mass_t",
            "mass_sigma_t",
            "auxiliary_kw",
            "auxiliary_sigma_kw",
            "running_resistance_kn",
            "running_resistance_sigma_kn",
            "receptivity_percent",
            "receptivity_sigma_percent",
            "fixed_loss_kw",
            "full_force_loss_kw",
            "extra_resistance",
            "basis",
        ]);
        ResistanceBin[] bins =
        [
            .. file["extra_resistance"].Rows().Select(ReadBin).OrderBy(bin => (bin.Direction, bin.FromM)),
        ];
        return
            bins.Zip(bins.Skip(1))
                .FirstOrDefault(pair =>
                    pair.First.Direction == pair.Second.Direction && pair.Second.FromM < pair.First.ToM
                )
                is { Second.SigmaN: > 0 } overlap
            ? throw file["extra_resistance"].Fault($"two rows overlap at {overlap.Second.FromM} m. Keep them apart.")
            : new LearnedModel(
                Read("mass_t", "mass_sigma_t", toSi: 1e3, 0, 1e5),
                Read("auxiliary_kw", "auxiliary_sigma_kw", toSi: 1e3, 0, 1e5),
                bins
            )
            {
                RunningN = Read("running_resistance_kn", "running_resistance_sigma_kn", toSi: 1e3, -1e4, 1e4),
                Receptivity = Read("receptivity_percent", "receptivity_sigma_percent", toSi: 0.01, 0, 100),
                Losses = new DriveLosses(LossW("fixed_loss_kw"), LossW("full_force_loss_kw")),
            };

        Uncertain? Read(string key, string sigmaKey, double toSi, double least, double most) =>
            file.Optional(key) is { } value
                ? new Uncertain(toSi * value.Number(least, most), toSi * file.Optional(sigmaKey)?.Number(0, 1e5) ?? 0)
                : null;

        double LossW(string key) => 1e3 * file.Optional(key)?.Number(0, 1e4) ?? 0;
    }

    private static void Write(string path, LearnedModel model, ulong fingerprint, ModelBasis? basis) =>
        OutputFile.Write(
            path,
            JsonOutput.Text(
                json =>
                {
                    json.Format(Format, Version);
                    json.WriteString("line", Fingerprint.Text(fingerprint));
                    WriteMembers(json, model);
                    basis?.Write(json, model);
                },
                indented: true
            ) + "\n"
        );

    private static ResistanceBin ReadBin(JsonInput row)
    {
        double fromM = row["from_m"].Number(-1e8, 1e8);
        return new ResistanceBin(
            fromM,
            row["to_m"].Number(fromM + 0.001, 2e8),
            row["direction"].Number() switch
            {
                1 => Direction.Along,
                -1 => Direction.Against,
                _ => throw row["direction"].Fault("should be 1 or -1."),
            },
            1e3 * row["force_kn"].Number(-1e4, 1e4),
            Math.Max(1e3 * row["sigma_kn"].Number(0, 1e4), 1),
            row["seen_s"].Number(0, TimeText.LatestUnixS)
        );
    }
}
