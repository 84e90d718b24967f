namespace JoinGen.Hosting;

/// <summary>The objects that <c>AddJoin</c> has added. It is a service of the host.</summary>
public sealed class HostedJoins
{
    private readonly List<HostedObject> objects = [];

    internal HostedJoins()
    {
    }

    /// <summary>In the order in which their constructors ended, so each comes after those that it was given.</summary>
    internal HostedObject[] All
    {
        get
        {
            lock (objects)
            {
                return [.. objects];
            }
        }
    }

    /// <summary>
    /// A page with each object's net, its counts of pending messages, and why its callers wait. It shows the arguments of messages,
    /// so serve it only in development. It has no script, and loads nothing.
    /// </summary>
    public string ToHtml() => StatusPage.Of(All);

    internal void Add(HostedObject hosted)
    {
        lock (objects)
        {
            objects.Add(hosted);
        }
    }
}
