using System.Text;
using AtoAdvisor.Core.Advising;
using AtoAdvisor.Core.Duties;
using AtoAdvisor.Formats.Input;
using AtoAdvisor.Formats.Messages;
using AtoAdvisor.Formats.Networks;
using AtoAdvisor.Formats.Restrictions;
using AtoAdvisor.Formats.Serial;
using AtoAdvisor.Formats.State;
using AtoAdvisor.Formats.Tracks;
using AtoAdvisor.Formats.Trains;
using AtoAdvisor.HilSim.Sensors;
using static AtoAdvisor.Tests.Formats.StoredFormatTests;

namespace AtoAdvisor.Tests.Formats;

/// <summary>Mutated input gives a result or a clean error. Any other exception fails the test.</summary>
public sealed class MutationTests : IDisposable
{
    private static readonly int Rounds = int.Parse(Environment.GetEnvironmentVariable("MUTATION_ROUNDS") ?? "150");
    private static readonly string[] Splinters =
    [
        "",
        "-",
        "0",
        "-1",
        "1e308",
        "1e-320",
        "NaN",
        "null",
        "\"",
        ",",
        "[",
        "{}",
        "[]",
        "\n",
        "\0",
        "\\ud800",
        "车",
        "99999999999",
        ":",
        "true",
    ];
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    private static byte[] Mutate(byte[] bytes, Random random)
    {
        for (int edits = random.Next(1, 3); edits > 0; edits--)
        {
            int at = random.Next(bytes.Length),
                numberEnd = at;
            while (numberEnd < bytes.Length && (char.IsAsciiDigit((char)bytes[numberEnd]) || bytes[numberEnd] == '.'))
            {
                numberEnd++;
            }

            bytes = random.Next(5) switch
            {
                0 => [.. bytes[..at], (byte)random.Next(256), .. bytes[(at + 1)..]],
                1 => [.. bytes[..(at + 1)], .. bytes[Math.Min(at + random.Next(40), bytes.Length)..]],
                _ =>
                [
                    .. bytes[..at],
                    .. Encoding.UTF8.GetBytes(Splinters[random.Next(Splinters.Length)]),
                    .. bytes[numberEnd..],
                    (byte)' ',
                ],
            };
        }

        return bytes;
    }

    [Theory]
    [InlineData("config/tracks/valley-line.json", "plan --track {} --train TRAIN --to 3 --supplement 10")]
    [InlineData("config/track-template.xlsx", "check --track {}")]
    [InlineData("config/trains/demo-emu.json", "plan --track TRACK --train {} --supplement 10")]
    [InlineData("config/trains/metro-194t.json", "plan --track TRACK --train {} --supplement 10")]
    [InlineData("config/timetables/valley-there-and-back.csv", "plan --track VALLEY --train TRAIN --timetable {}")]
    [InlineData("tests/fixtures/journey.json", "plan --track TRACK --train TRAIN --timetable {}")]
    [InlineData("config/seven-sections-tradeoff.csv", "tradeoff --table {} --time 794.5")]
    [InlineData(
        "config/service-own-sensors.json",
        "check --config {} --track VALLEY --train TRAIN --timetable TIMETABLE"
    )]
    [InlineData("tests/fixtures/v1/scenario.json", "check {}")]
    [InlineData("tests/fixtures/v1/model.json", "plan --track TRACK --train TRAIN --model {} --time 50")]
    [InlineData(
        "tests/fixtures/v1/tables.bin",
        "plan --track TRACK --train TRAIN --planner table --tables {} --time 50"
    )]
    [InlineData("tests/fixtures/v1/journal.jsonl", "replay {} --track TRACK --train TRAIN")]
    [InlineData("tests/fixtures/v1/journal.jsonl", "report {} --track TRACK --train TRAIN")]
    [InlineData("tests/fixtures/log.csv", "replay {} --track TRACK --train TRAIN")]
    [InlineData("tests/fixtures/log.csv", "learn {} --track TRACK --train TRAIN")]
    public void Files(string sample, string command)
    {
        Array.ForEach(["track.json", "train.json", "timetable.csv"], name => File.Copy(Fixture(name), _scratch[name]));
        Dictionary<string, string> names = new()
        {
            ["{}"] = _scratch["mutant"],
            ["TRACK"] = Fixture("track.json"),
            ["TRAIN"] = Fixture("train.json"),
            ["VALLEY"] = Repo.ValleyTrack,
            ["TIMETABLE"] = Repo.ValleyTimetable,
        };
        (byte[] clean, Random random) = (File.ReadAllBytes(Repo.File(sample)), new Random(1));
        for (int round = 0; round <= Rounds; round++)
        {
            _scratch.Write("mutant", round == 0 ? clean : Mutate(clean, random));
            Ran ran = Ran.Ato([.. command.Split(' ').Select(word => names.GetValueOrDefault(word, word))]);
            Assert.True(
                ran.Status == 0 || (round > 0 && ran.Status is 2 or 3 && ran.Error.Length > 10),
                $"Round {round}: exit {ran.Status}, {ran.Error}"
            );
        }
    }

    [Theory]
    [InlineData("network.json")]
    [InlineData("trips/1-pier-station-9959.json")]
    [InlineData("names.jsonl")]
    public void A_networks_files(string name)
    {
        foreach (string file in Directory.GetFiles(Fixture("network"), "*", SearchOption.AllDirectories))
        {
            string copy = _scratch[Path.GetRelativePath(Fixture("network"), file)];
            Directory.CreateDirectory(Path.GetDirectoryName(copy));
            File.Copy(file, copy);
        }

        AssertReadOrRefused($"network/{name}", name, _ =>
        {
            NetworkFolder network = NetworkFolder.Open(_scratch[""]);
            return new Roster(network, new DutyCommand("") { Block = "early" }).Near(Railway.ValleyDepartureS);
        });
    }

    [Fact]
    public void What_is_stored_on_a_network()
    {
        Train tram = TrainFile.Read(Fixture("tram.json"));
        Track line = TrackFile.Read(Fixture("network/lines/1-pier-station-9959.json"));

        AssertReadOrRefused("ground.json", "ground", path => GroundFile.Read(path, tram)?.On(line, tram));
        AssertReadOrRefused("orders-on-network.json", "orders", path => StateFiles.ReadOrders(path, 0));
    }

    [Fact]
    public void A_fleets_list_as_a_table_and_as_it_is_stored()
    {
        AssertReadOrRefused("../../../config/restrictions.csv", "list.csv", path =>
            RestrictionsFile.Read(path, new Reading())
        );
        AssertReadOrRefused("orders-with-list.json", "orders", path => StateFiles.ReadAnyOrders(path, 0));
    }

    [Fact]
    public void Stored_state()
    {
        (Random random, int refused) = (new Random(1), 0);
        for (int round = 0; round < 4 * Rounds; round++)
        {
            string path = _scratch.Write(
                "mutant",
                Mutate(File.ReadAllBytes(Fixture(round % 2 == 0 ? "orders.json" : "progress.json")), random)
            );
            ulong timetable = Convert.ToUInt64(JsonInput.Read(Fixture("orders.json"))["for_timetable"].Text(), 16);
            Exception error = Record.Exception(() =>
                round % 2 == 0 ? StateFiles.ReadOrders(path, timetable) : StateFiles.ReadProgress(path, timetable)
            );
            refused +=
                error is null ? 0
                : Assert.IsType<InputException>(error).Message.Length > 0 ? 1
                : 0;
        }

        Assert.InRange(refused, 1, 4 * Rounds - 1);
    }

    [Fact]
    public void Stored_orders_read_as_they_were_written_or_not_at_all()
    {
        Random random = new(7);
        Core.Advising.Orders stored = StateFiles.ReadAnyOrders(Fixture("orders.json"), 0).Orders;
        StateFiles.WriteOrders(_scratch["orders.json"], 0, stored);
        byte[] written = File.ReadAllBytes(_scratch["orders.json"]);
        int refused = 0;
        for (int round = 0; round < 4 * Rounds; round++)
        {
            try
            {
                Core.Advising.Orders read = StateFiles
                    .ReadAnyOrders(_scratch.Write("mutant", Mutate(written, random)), 0)
                    .Orders;
                Assert.Equal(stored.Restrictions, read.Restrictions);
                Assert.Equal(stored.Adhesion, read.Adhesion);
            }
            catch (InputException)
            {
                refused++;
            }
        }

        Assert.True(refused > Rounds);
    }

    [Fact]
    public void Commands_and_sentences_into_a_running_advisor()
    {
        string[] commands =
        [
            """ "type":"retime","stop":"Mill Lane","by_s":20}""",
            """ "type":"retime","stop":3,"arrival":"2027-01-15T08:06:00Z"}""",
            """ "type":"adhesion","factor":0.8}""",
            """ "type":"restrict","from_m":900,"to_m":950,"speed_kmh":40,"valid_from":"08:00","valid_until":"09:00"}""",
            """ "type":"timetable","rows":[{"position_m":1200,"latest":"08:01:30"},{"stop":2,"arrival":"08:02","departure":"08:03"},{"stop":4,"arrival":"08:09"}]}""",
        ];
        (Random random, int accepted, int advised) = (new Random(1), 0, 0);
        for (int round = 0; round < Rounds; round++)
        {
            Advisor advisor = Railway.Valley.NewAdvisor();
            SentenceReader reader = new(
                (sample, _) =>
                    advised +=
                        advisor.Advise(sample) is { } advice
                        && AdviceMessage.Write(advice).Length > 0
                        && advice.Guidance is not null
                            ? 1
                            : 0,
                () => Railway.ValleyDepartureS
            );
            for (int step = 0; step < 12; step++)
            {
                Core.Estimation.Sample sample = Railway.At(40 + step, 550 + 18 * step, 18) with
                {
                    LineVoltageV = 1500,
                    LinePowerW = 7e4,
                    Gnss = new(47, 8.01),
                    GnssSpeedMps = 18,
                };
                byte[] line =
                    step % 4 == 3
                        ? Encoding.ASCII.GetBytes(
                            Encoding.ASCII.GetString(Sentences.Nmea(sample)).Split('\n')[random.Next(2)] + '\n'
                        )
                        : Sentences.Pato(sample);
                reader.Feed(
                    step % 2 == 0 ? line : Sentences.Line(Encoding.ASCII.GetString(Mutate(line[1..^5], random)))
                );
                byte[] message =
                [
                    .. Encoding.UTF8.GetBytes($"{{\"id\":{step},"),
                    .. Mutate(Encoding.UTF8.GetBytes(commands[random.Next(commands.Length)]), random),
                ];
                accepted +=
                    CommandMessage.Read(message, Railway.ValleyTrack, TimeZoneInfo.Utc).Command is { } command
                    && advisor.Order(command).Accepted
                        ? 1
                        : 0;
            }
        }

        Assert.True(
            accepted > Rounds / 2 && advised > Rounds,
            $"{accepted} commands and {advised} samples got through."
        );
    }

    private void AssertReadOrRefused(string fixture, string name, Func<string, object> read)
    {
        byte[] clean = File.ReadAllBytes(Fixture(fixture));
        Random random = new(1);
        Assert.NotNull(read(_scratch.Write(name, clean)));

        Exception[] errors =
        [
            .. Enumerable
                .Range(0, Rounds)
                .Select(_ => Record.Exception(() => read(_scratch.Write(name, Mutate(clean, random))))),
        ];

        Assert.Contains(errors, error => error is not null);
        Assert.All(errors, error => Assert.True(error is null or InputException, $"{error}"));
    }
}
