using System.Net;
using Microsoft.AspNetCore.Http;

namespace AtoAdvisor.Onboard.Display;

/// <summary>
/// Lets through only requests that read or come from our own page, and only under a name that is ours.
/// </summary>
/// <param name="allowedHosts">The names under which a proxy passes requests on; "*" is any.</param>
internal sealed class RequestGuard(IPEndPoint listen, IReadOnlyList<string> allowedHosts, InputRoutes inputs)
{
    public Task PassAsync(HttpContext context, RequestDelegate next)
    {
        HttpResponse response = context.Response;
        response.Headers.ContentSecurityPolicy =
            "default-src 'self'; img-src 'self' data:; form-action 'none'; base-uri 'none'";
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.CacheControl = "no-store";
        if (!IsOurs(context.Request.Host.Host))
        {
            response.StatusCode = StatusCodes.Status403Forbidden;
            response.ContentType = "text/plain";
            return response.WriteAsync("This host name is not in the setting Web.AllowedHosts.");
        }

        if (inputs.Takes(context.Request))
        {
            response.StatusCode = StatusCodes.Status403Forbidden;
            return IsFromOwnPage(context.Request) ? next(context) : Task.CompletedTask;
        }

        if (!HttpMethods.IsGet(context.Request.Method) && !HttpMethods.IsHead(context.Request.Method))
        {
            response.StatusCode = StatusCodes.Status405MethodNotAllowed;
            response.Headers.Allow = "GET, HEAD";
            return Task.CompletedTask;
        }

        return next(context);
    }

    /// <summary>A browser names the origin of every POST, and no page can have it name another.</summary>
    private static bool IsFromOwnPage(HttpRequest request) =>
        request.Headers.Origin == $"{request.Scheme}://{request.Host}";

    /// <summary>On loopback, another name means a foreign page that has pointed its own at this computer.</summary>
    private bool IsOurs(string host)
    {
        bool isOpenToAll = allowedHosts.Count == 0 && !IPAddress.IsLoopback(listen.Address);
        bool needsNoLookUp = host == "localhost" || IPAddress.TryParse(host, out _);
        return isOpenToAll
            || needsNoLookUp
            || allowedHosts.Any(allowed =>
                allowed == "*" || new HostString(allowed).Host.Equals(host, StringComparison.OrdinalIgnoreCase)
            );
    }
}
