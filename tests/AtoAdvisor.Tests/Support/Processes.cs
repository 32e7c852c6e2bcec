using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace AtoAdvisor.Tests.Support;

/// <summary>A process that is killed with its test.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(90);
    private readonly StringBuilder _output = new();

    public Child(string program, IEnumerable<string> arguments, params (string Name, string Value)[] environment)
    {
        ProcessStartInfo start = new(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        Array.ForEach(environment, variable => start.Environment[variable.Name] = variable.Value);
        Process = Process.Start(start);
        Process.OutputDataReceived += Keep;
        Process.ErrorDataReceived += Keep;
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public static string Dotnet => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    public static string AtoProgram => Path.Combine(AppContext.BaseDirectory, "ato.dll");

    public Process Process { get; }

    public string Output
    {
        get
        {
            lock (_output)
            {
                return _output.ToString();
            }
        }
    }

    public static Child Ato(IEnumerable<string> arguments, params (string Name, string Value)[] environment) =>
        new(Dotnet, [AtoProgram, .. arguments], environment);

    public static Child Mosquitto(Scratch scratch, int port, string settings) =>
        new(
            Repo.Program("mosquitto"),
            ["-c", scratch.Write("conf", $"user {Environment.UserName}\nlistener {port} 127.0.0.1\n{settings}\n")]
        );

    /// <summary>The output of a program that must succeed.</summary>
    public static string Run(string program, params string[] arguments)
    {
        using Child child = new(program, arguments);
        child.Process.WaitForExit();
        Assert.True(child.Process.ExitCode == 0, child.Output);
        return child.Output;
    }

    public static int FreePort()
    {
        using TcpListener probe = new(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    /// <summary>Waits for something that must happen. The patience only keeps a failure from hanging.</summary>
    public static async Task Until(Func<bool> holds, string what)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); await Task.Delay(10))
        {
            if (clock.Elapsed > Patience)
            {
                throw new TimeoutException($"Gave up waiting for {what}.");
            }
        }
    }

    public void Dispose()
    {
        Process.Kill();

        // Without a limit this also waits for the output to end, which a grandchild can hold open for ever.
        Process.WaitForExit(Patience);
        Process.Dispose();
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        lock (_output)
        {
            _output.AppendLine(line.Data);
        }
    }
}
