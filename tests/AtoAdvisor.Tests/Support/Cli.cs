using System.Text.Json;
using AtoAdvisor.Cli;

namespace AtoAdvisor.Tests.Support;

/// <summary>What the <c>ato</c> command did, when run within the test.</summary>
internal sealed record Ran(int Status, string Out, string Error)
{
    public JsonElement Json
    {
        get
        {
            Assert.True(Status == 0, Error + Out);
            return JsonElement.Parse(Out);
        }
    }

    public static Ran Ato(params string[] arguments)
    {
        (StringWriter output, StringWriter error) = (new(), new());
        int status = Task.Run(() => Cli.Ato.RunAsync(arguments, new Terminal(output, error, isInteractive: false)))
            .GetAwaiter()
            .GetResult();
        return new Ran(status, output.ToString(), error.ToString());
    }

    public void Refuses(int status, params string[] mentions)
    {
        Assert.True(Status == status, $"Exit {Status}: {Error}");
        Assert.All(mentions, mention => Assert.Contains(mention, Error));
    }
}

internal static class JsonAccess
{
    public static JsonElement At(this JsonElement json, string path) =>
        path.Split('.')
            .Aggregate(json, (parent, key) =>
                int.TryParse(key, out int index) ? parent[index] : parent.GetProperty(key)
            );

    public static double Number(this JsonElement json, string path) => json.At(path).GetDouble();

    public static string Text(this JsonElement json, string path) => json.At(path).GetString();
}
