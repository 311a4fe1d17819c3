module spark-go

go 1.25

require (
	example.com/pulumi-hdinsight-spark/sdk/go v0.0.0
	github.com/pulumi/pulumi/sdk/v3 v3.248.0
)

replace example.com/pulumi-hdinsight-spark/sdk/go => ./sdks/hdinsight-spark
