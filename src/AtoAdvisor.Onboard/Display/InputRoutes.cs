using AtoAdvisor.Onboard.Duties;
using Microsoft.AspNetCore.Http;

namespace AtoAdvisor.Onboard.Display;

/// <summary>
/// Passes the requests of the display's own page to whoever takes them: the demo's desk, or the driver's.
/// </summary>
internal sealed class InputRoutes(IDemoDesk? demo, DriverDesk? driver)
{
    public const string Demo = "demo";
    private const int RequestBytes = 256;

    public int MostBytes => demo is null && driver is null ? 0 : RequestBytes;

    public bool Takes(HttpRequest request) => HttpMethods.IsPost(request.Method) && DeskFor(request) is not null;

    public async Task TakeAsync(HttpContext context)
    {
        using MemoryStream body = new();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        context.Response.StatusCode = DeskFor(context.Request)!(body.ToArray())
            ? StatusCodes.Status204NoContent
            : StatusCodes.Status400BadRequest;
    }

    /// <summary>It says whether it has understood.</summary>
    private Func<byte[], bool>? DeskFor(HttpRequest request) =>
        request.Path.Value switch
        {
            $"/{Demo}" when demo is not null => demo.Take,
            $"/{DriverDesk.Name}" when driver is not null => driver.Take,
            _ => null,
        };
}
