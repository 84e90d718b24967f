namespace JoinGen;

/// <summary>A call would have left more messages pending than its channel allows. The call changed nothing.</summary>
public sealed class ChannelFullException : InvalidOperationException
{
    internal ChannelFullException(string message)
        : base(message)
    {
    }
}
