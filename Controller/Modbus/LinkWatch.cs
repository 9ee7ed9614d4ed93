namespace Plugbuck.Controller.Modbus;

/// <summary>The optional link timeout.</summary>
internal sealed class LinkWatch
{
    /// <summary>0 means that the link may be lost for ever.</summary>
    internal int TimeoutMilliseconds;

    private int _requests;
    private int _heardMicroseconds;

    internal FaultCause Check(bool active, int requests, int nowMicroseconds)
    {
        if (!active || requests != _requests || TimeoutMilliseconds == 0)
        {
            _requests = requests;
            _heardMicroseconds = nowMicroseconds;
            return FaultCause.None;
        }

        return nowMicroseconds - _heardMicroseconds > TimeoutMilliseconds * 1000 ? FaultCause.LinkTimeout : FaultCause.None;
    }
}
