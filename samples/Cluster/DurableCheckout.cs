using JoinGen.Orleans;

namespace Shop;

// This is all that the class needs to be stored, and spread over the cluster by the order's id.
[Durable(PartitionBy = "id")]
public sealed partial class Checkout;
