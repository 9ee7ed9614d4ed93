using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Plugbuck.Bench;
using Plugbuck.Design;

namespace Plugbuck.Cli.Panel;

/// <summary>Serves a <see cref="PanelSite"/> behind its guard, and turns every refusal into a status and a line of text.</summary>
internal sealed class PanelServer : IDisposable
{
    private readonly RequestGuard _guard = new();
    private readonly WebApplication _app;
    private readonly PanelSite _site;

    internal PanelServer(IPEndPoint endPoint, PanelSite site)
    {
        // The empty builder reads no settings from files or the environment, so nothing else can open a port.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        _ = builder.Services.AddSingleton<IHostLifetime>(new CallersLifetime());
        _ = builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel =>
        {
            (kestrel.AddServerHeader, kestrel.Limits.MaxRequestBodySize) = (false, RequestBody.MostBytes);
            kestrel.Listen(endPoint);
        });
        (_app, _site) = (builder.Build(), site);
        _app.Run(ServeAsync);
        try
        {
            _app.Start();
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            ((IDisposable)_app).Dispose();
            throw new InputException($"cannot listen on {endPoint} ({error.GetBaseException().Message}); check --listen and --http");
        }

        int port = new Uri(_app.Urls.Single()).Port;
        Addresses = [.. ReachableAt(endPoint.Address).Select(address => $"http://{new IPEndPoint(address, port)}/{_guard.Token}/")];
    }

    internal string[] Addresses { get; }

    public void Dispose()
    {
        _app.StopAsync(TimeSpan.FromSeconds(1)).GetAwaiter().GetResult();
        ((IDisposable)_app).Dispose();
    }

    private static IEnumerable<IPAddress> ReachableAt(IPAddress bound) => bound.Equals(IPAddress.Any) || bound.Equals(IPAddress.IPv6Any)
        ? NetworkInterface.GetAllNetworkInterfaces()
            .SelectMany(adapter => adapter.GetIPProperties().UnicastAddresses.Select(unicast => unicast.Address))
            .Where(address => address.AddressFamily == bound.AddressFamily && !address.IsIPv6LinkLocal)
        : [bound];

    private static int? StatusOf(Exception error) => error switch
    {
        RefusalException refusal => refusal.Status,
        InputException => StatusCodes.Status400BadRequest,
        BenchException => StatusCodes.Status409Conflict,
        _ => null,
    };

    private async Task ServeAsync(HttpContext context)
    {
        IHeaderDictionary headers = context.Response.Headers;
        (headers.CacheControl, headers.XContentTypeOptions, headers["Referrer-Policy"]) = ("no-store", "nosniff", "same-origin");
        (headers.ContentSecurityPolicy, headers["Cross-Origin-Resource-Policy"]) = ("frame-ancestors 'self'", "same-origin");
        try
        {
            await _site.ServeAsync(_guard.Admit(context), context);
        }
        catch (Exception error) when (StatusOf(error) is { } status)
        {
            (context.Response.StatusCode, context.Response.ContentType) = (status, "text/plain; charset=utf-8");
            await context.Response.WriteAsync(error.Message + "\n");
        }
    }

    /// <summary>Leaves Ctrl-C to the program, which has converters to think of.</summary>
    private sealed class CallersLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
