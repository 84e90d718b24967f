namespace JoinGen.CompilerServices;

internal enum JoinStatus
{
    Open,

    /// <summary>Nothing matches any more, but running rules may still send.</summary>
    Closing,
    Closed,
    Faulted,
}
