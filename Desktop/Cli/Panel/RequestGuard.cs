using System.Net;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using Microsoft.AspNetCore.Http;

namespace Plugbuck.Cli.Panel;

/// <summary>Lets a request in only if it has the token, and does not come from some other site's page.</summary>
internal sealed class RequestGuard
{
    /// <summary>The first part of every path. No cookie is used, since a browser would send that to other local ports too.</summary>
    internal string Token { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Returns the rest of the path, from the slash after the token.</summary>
    internal string Admit(HttpContext context)
    {
        HttpRequest request = context.Request;
        if (!IsOwn(request.Host, context.Connection))
        {
            throw Forbidden("the Host is not this panel's; use the address that 'plugbuck panel' printed");
        }

        if (request.Headers.Origin is { Count: > 0 } origin && origin != $"http://{request.Host}")
        {
            throw Forbidden("the request comes from another site's page");
        }

        string path = request.Path.Value ?? "";
        return path.Split('/') is ["", string token, ..]
            && CryptographicOperations.FixedTimeEquals(MemoryMarshal.AsBytes(token.AsSpan()), MemoryMarshal.AsBytes(Token.AsSpan()))
            ? path[(1 + Token.Length)..]
            : throw Forbidden("the token is missing or wrong; use the whole address that 'plugbuck panel' printed. Each run has a new one");
    }

    private static RefusalException Forbidden(string why) => new(StatusCodes.Status403Forbidden, why);

    /// <summary>Any other name could be a stranger's, pointed at this computer.</summary>
    private static bool IsOwn(HostString host, ConnectionInfo connection) =>
        (host.Port ?? 80) == connection.LocalPort
        && (host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
            || (IPAddress.TryParse(host.Host, out IPAddress? named) && named.MapToIPv6().Equals(connection.LocalIpAddress?.MapToIPv6())));
}
