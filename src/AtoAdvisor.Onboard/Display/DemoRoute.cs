using Microsoft.AspNetCore.Http;

namespace AtoAdvisor.Onboard.Display;

/// <summary>Passes the requests of the demo's own page to its desk.</summary>
internal static class DemoRoute
{
    public const string Name = "demo";
    public const int MostBytes = 256;

    public static async Task TakeAsync(HttpContext context, IDemoDesk desk)
    {
        using MemoryStream body = new();
        await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        context.Response.StatusCode = desk.Take(body.ToArray())
            ? StatusCodes.Status204NoContent
            : StatusCodes.Status400BadRequest;
    }
}
